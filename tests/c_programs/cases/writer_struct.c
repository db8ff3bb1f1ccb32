// A struct that holds an array beside its fill level, and a flag that records an overflow.
// call: "a\"b\\c", 5, [0] * 16
// call: "\"\"\"\"\"\"\"\"\"", 9, [0] * 16
#include <assert.h>
#include <string.h>
typedef struct {
  char bytes[16];
  unsigned char used;
  _Bool is_full;
} writer;

static void put(writer *w, char c) {
#ifdef FAULT
  if (w->used > sizeof w->bytes) w->is_full = 1;
#else
  if (w->used == sizeof w->bytes) w->is_full = 1;
#endif
  else w->bytes[w->used++] = c;
}

/*@ requires \valid_read(text + (0 .. n-1)) && \valid(out + (0 .. 15)); */
int writer_struct(const char *text, unsigned n, char *out) {
  writer w;
  memset(&w, 0, sizeof w);
  for (unsigned i = 0; i < n && !w.is_full; i++) {
    if (text[i] == '"' || text[i] == '\\') put(&w, '\\');
    put(&w, text[i]);
  }
  assert(w.used <= 16);
  memcpy(out, w.bytes, w.used);
  return w.is_full ? -1 : w.used;
}
