// A recursive call under a quantifier.
// call: 2 = 1
/*@ predicate wins(integer n) = n > 0 && \exists integer left; 0 <= left < n && n - left <= 2 && !wins(left); */
/*@ requires 0 <= n <= 2; assigns \nothing; ensures \result != 0 <==> wins(n); */
int first_wins(int n) {
#ifdef FAULT
  return n == 1;
#else
  return n % 3 != 0;
#endif
}
