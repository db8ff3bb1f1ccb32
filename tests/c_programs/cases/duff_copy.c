// A switch that jumps into a loop.
// call: [0] * 7, [1, 2, 3, 4, 5, 6, 7], 7
// call: [0] * 4, [1, 2, 3, 4], 4
/*@ requires \valid(to + (0 .. n-1)) && \valid_read(from + (0 .. n-1)); */
void duff_copy(short *to, const short *from, unsigned n) {
#ifndef FAULT
  if (n == 0) return;
#endif
  switch (n % 4) {
    do {
    case 0: *to++ = *from++, n--;
    case 3: *to++ = *from++, n--;
    case 2: *to++ = *from++, n--;
    case 1: *to++ = *from++, n--;
    } while (n > 0);
  }
}
