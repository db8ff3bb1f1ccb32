// C's division rounds toward zero, whatever the signs.
// policy: sandbox
// call: -7, 2, [0] = -3
/*@ requires b != 0 && \valid(rest);
    assigns *rest;
    ensures \result == a / b && *rest == a % b; */
int signed_division(int a, int b, int *rest) {
#ifdef FAULT
  *rest = a < 0 ? -(a % b) : a % b;
#else
  *rest = a % b;
#endif
  return a / b;
}
