// The room for the digits follows only from the width of the number.
// call: 4294967295, [0] * 10, [0] * 5
// call: 0, [0] * 10, [0] * 5
/*@ requires \valid(decimal + (0 .. 9)) && \valid(packed + (0 .. 4)); */
int digit_count(unsigned number, char *decimal, unsigned char *packed) {
  int count = 0;
  unsigned rest = number;
  do decimal[count++] = '0' + rest % 10;
  while ((rest /= 10) != 0);
#ifdef FAULT
  for (; number >= 64; number >>= 6) *packed++ = number | 128;
#else
  for (; number >= 128; number >>= 7) *packed++ = number | 128;
#endif
  *packed = number;
  return count;
}
