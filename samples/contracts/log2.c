// The integer logarithm: 2^m <= x < 2^(m + 1). The step of the loop is an assertion, and
// log2.proof proves it explicitly.
// call: 1000 = 9

/*@ logic integer two_to(integer n) = n <= 0 ? 1 : 2 * two_to(n - 1); */

/*@ requires x >= 1;
    assigns \nothing;
    ensures two_to(\result) <= x < two_to(\result + 1); */
int integer_log2(int x) {
  int n = x, m = 0;
  /*@ loop invariant n >= 1 && 0 <= m <= x - n;
      loop invariant n * two_to(m) <= x < (n + 1) * two_to(m);
      loop assigns n, m;
      loop variant n; */
  while (n > 1) {
    /*@ assert halving: n > 1 && m >= 0 && n * two_to(m) <= x < (n + 1) * two_to(m) ==>
          (n >> 1) * two_to(m + 1) <= x < ((n >> 1) + 1) * two_to(m + 1); */
#ifdef FAULT
    n = n / 3;
#else
    n = n >> 1;
#endif
    m = m + 1;
  }
  return m;
}
