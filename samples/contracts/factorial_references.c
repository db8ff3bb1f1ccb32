// Filliâtre's second example: *x counts down while *y gathers the product, so the invariant needs
// the value that *x had at first. It stops on overflow, so it is for the `sandbox` policy.
// policy: sandbox
// call: [5], [0]

/*@ logic integer fact(integer n) = n <= 0 ? 1 : n * fact(n - 1); */

/*@ requires \valid(x) && \valid(y) && \separated(x, y) && *x >= 0;
    assigns *x, *y;
    ensures *y == fact(\old(*x)); */
void factorial(int *x, int *y) {
  *y = 1;
  /*@ loop invariant *x >= 0 && fact(*x) * *y == fact(\at(*x, Pre));
      loop assigns *x, *y;
      loop variant *x; */
  while (*x > 0) {
    *y = *y * *x;
#ifdef FAULT
    *x = *x - 2;
#else
    *x = *x - 1;
#endif
  }
}
