// A function whose measure falls by more than one.
// call: 1071, 462 = 21
/*@ logic integer euclid(integer a, integer b) = b <= 0 ? a : euclid(b, a % b); */

/*@ assigns \nothing;
    ensures \result == euclid(x, y); */
unsigned gcd(unsigned x, unsigned y) {
  /*@ loop invariant euclid(x, y) == euclid(\at(x, Pre), \at(y, Pre));
      loop variant y; */
  while (y != 0) {
    unsigned rest = x % y;
    x = y;
#ifdef FAULT
    y = rest / 2;
#else
    y = rest;
#endif
  }
  return x;
}
