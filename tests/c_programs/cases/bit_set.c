// A bit set whose length in words is rounded up from its length in bits.
// call: [0, 0, 0], 70, [0, 33, 69, 70, 33], 5
#include <stdint.h>
/*@ requires bits <= 1000000 && \valid(set + (0 .. (bits+31)/32-1));
    requires \valid_read(members + (0 .. n-1)); */
unsigned bit_set(uint32_t *set, unsigned bits, const unsigned *members, unsigned n) {
  unsigned added = 0;
  for (unsigned i = 0; i < n; i++) {
    unsigned member = members[i];
#ifdef FAULT
    if (member > bits) continue;
#else
    if (member >= bits) continue;
#endif
    added += !(set[member >> 5] >> (member & 31) & 1);
    set[member >> 5] |= 1u << member % 32;
  }
  return added;
}
