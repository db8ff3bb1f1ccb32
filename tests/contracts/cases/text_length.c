// A pointer that moves in the test of a loop.
// call: [104, 105, 0, 7], 4 = 2
/*@ requires n > 0 && \valid_read(s + (0..n-1));
    requires \exists integer k; 0 <= k < n && s[k] == '\0';
    assigns \nothing;
    ensures 0 <= \result < n && s[\result] == 0;
    ensures \forall integer k; 0 <= k < \result ==> s[k] != 0; */
int length(const char *s, int n) {
  const char *p = s;
  /*@ loop invariant s <= p < s + n;
      loop invariant \forall integer k; 0 <= k < p - s ==> s[k] != 0;
      loop assigns p; loop variant n - (p - s); */
  while (*p++) ;
#ifdef FAULT
  return p - s;
#else
  return p - s - 1;
#endif
}
