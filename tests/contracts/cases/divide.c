// Division by subtraction, with an inferred variant.
// call: 47, 5, [0] = 9
/*@ requires x >= 0 && y > 0 && \valid(rest);
    assigns *rest;
    ensures x == \result * y + *rest && 0 <= *rest < y; */
int divide(int x, int y, int *rest) {
  int quotient = 0, left = x;
  /*@ loop invariant 0 <= left && 0 <= quotient <= x - left && x == quotient * y + left; */
#ifdef FAULT
  while (left > y) {
#else
  while (left >= y) {
#endif
    left -= y;
    quotient++;
  }
  *rest = left;
  return quotient;
}
