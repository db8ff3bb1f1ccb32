// The benchmark must notice that this writes another byte when fpcc compiles it.
// bench: mark zeros(8)
/*@ requires \valid(bytes + (0 .. 7)); */
void mark(unsigned char *bytes) {
#ifdef __FPCC__
  bytes[7] = 1;
#else
  bytes[7] = 2;
#endif
}
