// Two cursors that meet, written with goto.
// call: "A man, a nama", 13
// call: "ab", 2
// call: "", 0
static int letter(char c) { return (c | 32) >= 'a' && (c | 32) <= 'z' ? c | 32 : 0; }

/*@ requires \valid_read(text + (0 .. n-1)); */
_Bool palindrome(const char *text, unsigned n) {
  const char *left = text, *right = text + n;
again:
#ifdef FAULT
  if (left > right) return 1;
#else
  if (left >= right) return 1;
#endif
  if (!letter(*left)) {
    left++;
    goto again;
  }
  if (letter(*--right) && letter(*left++) != letter(*right)) return 0;
  goto again;
}
