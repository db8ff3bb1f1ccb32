// An equivalence with a quantifier on one side, and a side effect in the loop's test.
// call: "abc", "abd", 3 = 0
/*@ requires n >= 0 && \valid_read(a + (0 .. n-1)) && \valid_read(b + (0 .. n-1));
    assigns \nothing;
    ensures \result == 1 <==> \forall integer k; 0 <= k < n ==> a[k] == b[k]; */
int is_equal(const unsigned char *a, const unsigned char *b, int n) {
  int i = n;
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; i <= k < n ==> a[k] == b[k];
      loop assigns i;
      loop variant i; */
#ifdef FAULT
  while (i-- > 1)
#else
  while (i-- > 0)
#endif
    if (a[i] != b[i]) return 0;
  return 1;
}
