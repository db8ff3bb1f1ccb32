// A 64-bit accumulator, and results through pointers to locals.
// call: [172, 2, 255, 255, 255, 255, 255, 1, 7], 9
// call: [128], 1
#include <stdbool.h>
#include <stdint.h>
static bool read_varint(const uint8_t **cursor, const uint8_t *end, uint64_t *value) {
  *value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
#ifndef FAULT
    if (*cursor == end) return false;
#endif
    uint8_t byte = *(*cursor)++;
    *value |= (uint64_t)(byte & 127) << shift;
    if (byte < 128) return true;
  }
  return false;
}

/*@ requires \valid_read(p + (0 .. n-1)); */
unsigned varint(const uint8_t *p, unsigned n) {
  const uint8_t *end = p + n;
  uint64_t total = 0, value;
  while (p < end && read_varint(&p, end, &value)) total += value;
  return total ^ total >> 32;
}
