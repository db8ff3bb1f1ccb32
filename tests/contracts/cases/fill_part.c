// An `assigns` of part of a buffer, on which a caller relies for the rest.
// call: [1, 2, 3, 4], 4 = 1
/*@ requires 0 <= low <= high <= n && \valid(a + (0 .. n-1));
    assigns a[low .. high-1];
    ensures \forall integer k; low <= k < high ==> a[k] == 0; */
static void clear(int *a, int n, int low, int high) {
  /*@ loop invariant low <= i <= high;
      loop invariant \forall integer k; low <= k < i ==> a[k] == 0;
      loop assigns i, a[low .. i-1];
      loop variant high - i; */
  for (int i = low; i < high; i++) a[i] = 0;
}

/*@ requires n >= 2 && \valid(a + (0 .. n-1));
    assigns a[0 .. n-1];
    ensures \result == \old(a[0]) && a[n - 1] == 0; */
int fill_part(int *a, int n) {
#ifdef FAULT
  clear(a, n, 0, n);
#else
  clear(a, n, 1, n);
#endif
  return a[0];
}
