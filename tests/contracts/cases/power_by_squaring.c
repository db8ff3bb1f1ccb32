// A lemma whose instance is found only up to arithmetic, inside a product.
// policy: sandbox
// call: 3, 5 = 243
/*@ logic integer to_the(integer b, integer e) = e <= 0 ? 1 : b * to_the(b, e - 1);
    lemma squared: \forall integer b, e; e >= 0 ==> to_the(b * b, e) == to_the(b, 2 * e); */

/*@ requires e >= 0;
    assigns \nothing;
    ensures \result == to_the(b, e); */
int power_by_squaring(int b, int e) {
  int r = 1;
  /*@ loop invariant e >= 0 && r * to_the(b, e) == to_the(\at(b, Pre), \at(e, Pre));
      loop assigns r, b, e;
      loop variant e; */
  while (e > 0) {
#ifdef FAULT
    if (e % 4 == 1) r *= b;
#else
    if (e % 2 == 1) r *= b;
#endif
    b *= b;
    e /= 2;
  }
  return r;
}
