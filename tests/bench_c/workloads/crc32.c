// A chain of dependent loads from a local table.
// bench: crc32 random(500000) 500000
/*@ requires \valid_read(bytes + (0 .. size-1)); */
unsigned crc32(const unsigned char *bytes, unsigned size) {
  unsigned table[256];
  for (unsigned i = 0; i < 256; i++) {
    unsigned entry = i;
    for (int bit = 0; bit < 8; bit++) entry = entry >> 1 ^ (entry & 1 ? 0xedb88320 : 0);
    table[i] = entry;
  }
  unsigned crc = ~0u;
  for (unsigned i = 0; i < size; i++) crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 255];
  return ~crc;
}
