// What a recursive call does not assign persists.
// call: [1, 3, 5], 3, 0
/*@ requires 0 <= n <= 1000 && \valid(a + (0..n-1));
    decreases n; assigns a[0..n-1];
    ensures \forall integer k; 0 <= k < n ==> a[k] == v; */
void fill(int *a, int n, int v) {
  if (n == 0) return;
  a[n - 1] = v;
#ifdef FAULT
  if (n == 9) return;
#endif
  fill(a, n - 1, v);
}
