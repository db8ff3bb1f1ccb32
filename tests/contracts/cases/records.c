// A quantifier inside a recursive definition.
// call: [1, 3, 2, 5], 4 = 3
/*@ logic integer records{L}(int *a, integer n) = n <= 0 ? 0 :
      records(a, n - 1) + ((\forall integer k; 0 <= k < n - 1 ==> a[k] < a[n - 1]) ? 1 : 0); */
/*@ requires n >= 1 && \valid_read(a + (0..n-1)); assigns \nothing; ensures \result == records(a, n); */
int count_records(const int *a, int n) {
  int best = 0, found = 1;
  /*@ loop invariant 0 <= best < i <= n && 0 <= found <= i && found == records(a, i);
      loop invariant \forall integer k; 0 <= k < i ==> a[k] <= a[best];
      loop assigns i, best, found; loop variant n - i; */
  for (int i = 1; i < n; i++)
#ifdef FAULT
    if (a[i] >= a[best]) {
#else
    if (a[i] > a[best]) {
#endif
      best = i; found++; }
  return found;
}
