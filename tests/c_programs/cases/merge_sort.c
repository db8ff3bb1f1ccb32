// Recursion over two buffers, with a merge that has three cursors, and memcpy.
// call: [9, 4, 7, 1, 8, 2, 2], [0] * 7, 7
#include <string.h>
static void sort(unsigned *a, unsigned *spare, unsigned n) {
  if (n < 2) return;
  unsigned half = n / 2, i = 0, j = half, k = 0;
  sort(a, spare, half);
  sort(a + half, spare, n - half);
  while (i < half && j < n) spare[k++] = a[i] <= a[j] ? a[i++] : a[j++];
#ifdef FAULT
  while (i <= half) spare[k++] = a[i++];
#else
  while (i < half) spare[k++] = a[i++];
#endif
  memcpy(a, spare, k * sizeof *a);
}

/*@ requires \valid(a + (0 .. n-1)) && \valid(spare + (0 .. n-1)); */
void merge_sort(unsigned *a, unsigned *spare, unsigned n) { sort(a, spare, n); }
