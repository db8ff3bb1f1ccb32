// Digits written backwards into a local array, then copied out.
// call: -2147483647, [0] * 12, 12
// call: 0, [0] * 2, 2
// call: 123, [0] * 2, 2
#include <string.h>
/*@ requires \valid(out + (0 .. room-1)); */
int decimal(int number, char *out, unsigned room) {
  char digits[12], *first = digits + sizeof digits;
  unsigned rest = number < 0 ? 0u - number : number;
  *--first = 0;
  do *--first = "0123456789"[rest % 10];
  while ((rest /= 10) != 0 && first > digits + 1);
  if (number < 0) *--first = '-';
  unsigned length = digits + sizeof digits - first;
#ifdef FAULT
  if (length - 1 > room) return -1;
#else
  if (length > room) return -1;
#endif
  memcpy(out, first, length);
  return length - 1;
}
