// Three bytes in and four out, through a constant table.
// bench: base64 random(900000) 300000 zeros(1200000)
static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/*@ requires \valid_read(bytes + (0 .. 3*groups-1)) && \valid(text + (0 .. 4*groups-1)); */
void base64(const unsigned char *bytes, unsigned groups, char *text) {
  for (unsigned i = 0; i < groups; i++) {
    unsigned bits = bytes[3 * i] << 16 | bytes[3 * i + 1] << 8 | bytes[3 * i + 2];
    text[4 * i] = digits[bits >> 18 & 63];
    text[4 * i + 1] = digits[bits >> 12 & 63];
    text[4 * i + 2] = digits[bits >> 6 & 63];
    text[4 * i + 3] = digits[bits & 63];
  }
}
