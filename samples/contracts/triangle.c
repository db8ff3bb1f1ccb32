// Recursion with a measure. The bound on n also bounds the stack.
// call: 100 = 5050

/*@ logic integer sum_to(integer n) = n <= 0 ? 0 : sum_to(n - 1) + n; */

/*@ requires 0 <= n <= 10000;
    decreases n;
    assigns \nothing;
    ensures 0 <= \result <= 10000 * n;
    ensures \result == sum_to(n); */
int triangle(int n) {
  if (n == 0) return 0;
#ifdef FAULT
  if (n == 7777) return triangle(n);
#endif
  return n + triangle(n - 1);
}
