// Four bytes in, three out, through a table in which most entries mean "not a digit".
// call: "aGVsbG8h", 8, [0] * 6
// call: "aG*s", 4, [0] * 3
#define X 255
static const unsigned char values[80] = {
    62, X,  X,  X,  63, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, X,  X,  X,  X,  X,
    X,  X,  0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 16, 17,
    18, 19, 20, 21, 22, 23, 24, 25, X,  X,  X,  X,  X,  X,  26, 27, 28, 29, 30, 31,
    32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51};

static int value_of(char c) {
#ifdef FAULT
  if (c < '+' || c > '{') return -1;
#else
  if (c < '+' || c > 'z') return -1;
#endif
  return values[c - '+'] == X ? -1 : values[c - '+'];
}

/*@ requires \valid_read(text + (0 .. n-1));
    requires \valid(out + (0 .. n/4*3-1)); */
int base64_decode(const char *text, unsigned n, unsigned char *out) {
  unsigned made = 0;
  for (unsigned at = 0; n - at >= 4; at += 4) {
    unsigned bits = 0;
    for (int k = 0; k < 4; k++) {
      int value = value_of(text[at + k]);
      if (value < 0) return -1;
      bits = bits << 6 | value;
    }
    out[made++] = bits >> 16;
    out[made++] = bits >> 8;
    out[made++] = bits;
  }
  return made;
}
