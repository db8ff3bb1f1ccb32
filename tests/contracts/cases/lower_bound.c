// A binary search, whose `requires` has nested quantifiers.
// call: [1, 3, 3, 7], 4, 3 = 1
/*@ requires n >= 0 && \valid_read(a + (0 .. n-1));
    requires \forall integer i, j; 0 <= i <= j < n ==> a[i] <= a[j];
    assigns \nothing;
    ensures 0 <= \result <= n;
    ensures \forall integer k; 0 <= k < \result ==> a[k] < key;
    ensures \forall integer k; \result <= k < n ==> a[k] >= key; */
int lower_bound(const int *a, int n, int key) {
  int low = 0, high = n;
  /*@ loop invariant 0 <= low <= high <= n;
      loop invariant \forall integer k; 0 <= k < low ==> a[k] < key;
      loop invariant \forall integer k; high <= k < n ==> a[k] >= key;
      loop assigns low, high;
      loop variant high - low; */
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (a[middle] < key)
#ifdef FAULT
      low = middle;
#else
      low = middle + 1;
#endif
    else
      high = middle;
  }
  return low;
}
