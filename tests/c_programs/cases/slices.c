// Structs that hold pointers, passed and returned by value.
// call: "  key = value ", 14
// call: "none", 4
typedef struct {
  const char *start;
  unsigned length;
} slice;

static slice trimmed(slice s) {
  while (s.length > 0 && s.start[0] == ' ') s.start++, s.length--;
  while (s.length > 0 && s.start[s.length - 1] == ' ') s.length--;
  return s;
}

static slice after(slice s, char mark) {
  for (unsigned i = 0; i < s.length; i++)
#ifdef FAULT
    if (s.start[i] == mark) return (slice){s.start + i + 1, s.length - i};
#else
    if (s.start[i] == mark) return (slice){s.start + i + 1, s.length - i - 1};
#endif
  return (slice){s.start, 0};
}

/*@ requires \valid_read(line + (0 .. n-1)); */
int slices(const char *line, unsigned n) {
  slice value = trimmed(after((slice){line, n}, '='));
  return value.length == 0 ? -1 : value.start[0] * 256 + value.start[value.length - 1];
}
