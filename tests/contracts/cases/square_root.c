// Bisection, with a product that would wrap but for the bound on its factor.
// call: 4000000000 = 63245
/*@ assigns \nothing;
    ensures \result * \result <= n < (\result + 1) * (\result + 1); */
unsigned square_root(unsigned n) {
  unsigned low = 0, high = 65536;
  /*@ loop invariant low < high <= 65536 && low * low <= n < high * high;
      loop assigns low, high;
      loop variant high - low; */
  while (high - low > 1) {
    unsigned middle = (low + high) / 2;
#ifdef FAULT
    if (middle * middle < n)
#else
    if (middle * middle <= n)
#endif
      low = middle;
    else
      high = middle;
  }
  return low;
}
