// The length of a sequence comes from a table, and is tested once.
// call: [104, 195, 169, 226, 130, 172, 240, 159, 152, 128], 10, [0] * 10
// call: [226, 130], 2, [0] * 2
static const unsigned char lengths[16] = {1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 2, 2, 3, 4};
static const unsigned char masks[] = {0, 0x7f, 0x1f, 0x0f, 0x07};

/*@ requires \valid_read(in + (0 .. n-1)) && \valid(out + (0 .. n-1)); */
int utf8_decode(const unsigned char *in, unsigned n, unsigned *out) {
  unsigned made = 0;
  for (unsigned at = 0; at < n;) {
    unsigned length = lengths[in[at] >> 4];
#ifdef FAULT
    if (length > n - at) return -1;
#else
    if (length == 0 || length > n - at) return -1;
#endif
    unsigned point = in[at] & masks[length];
    for (unsigned k = 1; k < length; k++) point = point << 6 | (in[at + k] & 63);
    out[made++] = point;
    at += length;
  }
  return made;
}
