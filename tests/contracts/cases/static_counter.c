// A static variable in the `ensures` of an entry point.
// call: 1 = 1
static unsigned total;
/*@ assigns total; ensures total == (\old(total) + by) % 4294967296 && \result == total; */
unsigned bump(unsigned by) {
#ifdef FAULT
  by |= 1;
#endif
  return total += by;
}
