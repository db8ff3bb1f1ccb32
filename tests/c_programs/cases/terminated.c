// A string whose contract says only that its last byte is zero.
// call: [104, 105, 32, 121, 111, 117, 0], 7
// call: [0], 1
/*@ requires n >= 1 && \valid_read(text + (0 .. n-1)) && text[n-1] == 0; */
unsigned terminated(const char *text, unsigned n) {
  unsigned words = 0;
  while (*text) {
    while (*text == ' ') text++;
    words += *text != 0;
#ifdef FAULT
    while (*text != ' ') text++;
#else
    while (*text && *text != ' ') text++;
#endif
  }
  return words;
}
