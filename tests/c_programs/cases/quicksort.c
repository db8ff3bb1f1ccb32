// A recursive helper with no contract, and inclusive signed bounds.
// call: [5, -1, 9, 3, 3, 0, 7], 7
// call: [], 0
static void sort(int *a, int low, int high) {
  if (low >= high) return;
  int pivot = a[high], split = low;
  for (int i = low; i < high; i++)
    if (a[i] < pivot) {
      int kept = a[i];
      a[i] = a[split];
      a[split++] = kept;
    }
  a[high] = a[split];
  a[split] = pivot;
  sort(a, low, split - 1);
  sort(a, split + 1, high);
}

/*@ requires n >= 0 && \valid(a + (0 .. n-1)); */
void quicksort(int *a, int n) {
#ifdef FAULT
  sort(a, 0, n);
#else
  sort(a, 0, n - 1);
#endif
}
