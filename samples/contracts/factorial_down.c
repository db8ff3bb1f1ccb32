// Filliâtre's second example: x counts down while y gathers the product, so the invariant needs
// the value that x had at first. It stops on overflow, so it is for the `sandbox` policy.
// policy: sandbox
// call: 5 = 120

/*@ logic integer fact(integer n) = n <= 0 ? 1 : n * fact(n - 1); */

/*@ requires x >= 0;
    assigns \nothing;
    ensures \result == fact(x); */
int factorial_down(int x) {
  int y = 1;
  /*@ loop invariant x >= 0 && fact(x) * y == fact(\at(x, Pre));
      loop assigns x, y;
      loop variant x; */
  while (x > 0) {
    y = y * x;
#ifdef FAULT
    x = x - 2;
#else
    x = x - 1;
#endif
  }
  return y;
}
