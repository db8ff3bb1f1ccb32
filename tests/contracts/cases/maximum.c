// An existential as an invariant.
// call: [3, 9, -1], 3 = 9
/*@ requires n >= 1 && \valid_read(a + (0 .. n-1));
    assigns \nothing;
    ensures \forall integer k; 0 <= k < n ==> a[k] <= \result;
    ensures \exists integer k; 0 <= k < n && a[k] == \result; */
int maximum(const int *a, int n) {
#ifdef FAULT
  int best = a[0] < 0 ? 0 : a[0];
#else
  int best = a[0];
#endif
  /*@ loop invariant 1 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] <= best;
      loop invariant \exists integer k; 0 <= k < i && a[k] == best;
      loop assigns i, best;
      loop variant n - i; */
  for (int i = 1; i < n; i++)
    if (a[i] > best) best = a[i];
  return best;
}
