// memcmp at a moving offset, and memmove to close the gap.
// call: "one two three", 13, "two ", 4
// call: "on", 2, "two", 3
#include <string.h>
/*@ requires \valid(text + (0 .. n-1)) && \valid_read(word + (0 .. m-1)); */
size_t substring(char *text, size_t n, const char *word, size_t m) {
#ifndef FAULT
  if (m > n) return n;
#endif
  for (size_t at = 0; at <= n - m; at++)
    if (memcmp(text + at, word, m) == 0) {
      memmove(text + at, text + at + m, n - at - m);
      return n - m;
    }
  return n;
}
