// The extended Euclidean algorithm: equations that must be multiplied by a quotient.
// policy: sandbox
// call: 240, 46, [0], [0] = 2
/*@ requires a > 0 && b > 0 && \valid(u) && \valid(v) && \separated(u, v);
    assigns *u, *v;
    ensures \result == *u * a + *v * b; */
int bezout(int a, int b, int *u, int *v) {
  int x = a, y = b, p = 1, q = 0, r = 0, s = 1;
  /*@ loop invariant x > 0 && y >= 0 && x == p * a + q * b && y == r * a + s * b;
      loop assigns x, y, p, q, r, s;
      loop variant y; */
  while (y != 0) {
    int times = x / y, rest = x % y, next_r = p - times * r, next_s = q - times * s;
#ifdef FAULT
    next_s = q - s;
#endif
    x = y, p = r, q = s;
    y = rest, r = next_r, s = next_s;
  }
  *u = p;
  *v = q;
  return x;
}
