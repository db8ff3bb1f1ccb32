// Multiplication by doubling and halving: which equation holds of a factor depends on its parity.
// policy: sandbox
// call: 37, 41 = 1517
/*@ requires a >= 0 && b >= 0;
    assigns \nothing;
    ensures \result == a * b; */
int halving_product(int a, int b) {
  int sum = 0;
  /*@ loop invariant b >= 0 && sum + a * b == \at(a, Pre) * \at(b, Pre);
      loop assigns sum, a, b;
      loop variant b; */
  while (b > 0) {
#ifdef FAULT
    if (b & 2) sum += a;
#else
    if (b & 1) sum += a;
#endif
    a *= 2;
    b >>= 1;
  }
  return sum;
}
