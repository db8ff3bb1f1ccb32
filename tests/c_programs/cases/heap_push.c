// A binary heap: indices that halve and double.
// call: [9, 5, 7, 1, 0], 5, 8
/*@ requires n >= 1 && \valid(heap + (0 .. n-1)); */
int heap_push(int *heap, unsigned n, int value) {
  unsigned at = n - 1;
  for (; at > 0 && heap[(at - 1) / 2] < value; at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
  heap[at] = value;
  int largest = heap[0], moved = heap[--n];
  for (at = 0; 2 * at + 1 < n;) {
    unsigned child = 2 * at + 1;
#ifdef FAULT
    if (heap[child + 2] > heap[child]) child++;
#else
    if (child + 1 < n && heap[child + 1] > heap[child]) child++;
#endif
    if (heap[child] <= moved) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = moved;
  return largest;
}
