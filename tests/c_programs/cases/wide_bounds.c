// A bounds test made in 64 bits, and a 64-bit remainder as an index.
// call: [1, 2, 3, 4, 5], 5, 1, 3
// call: [1, 2, 3, 4, 5], 5, 4294967295, 2
#include <stdint.h>
/*@ requires n >= 1 && \valid_read(p + (0 .. n-1)); */
unsigned wide_bounds(const uint8_t *p, uint32_t n, uint32_t offset, uint32_t count) {
#ifdef FAULT
  if ((uint64_t)(offset + count) > n) return 0;
#else
  if ((uint64_t)offset + count > n) return 0;
#endif
  uint64_t hash = 1;
  for (uint32_t i = 0; i < count; i++) hash = hash * 6364136223846793005u + p[offset + i];
  return p[hash % n];
}
