// A recursive helper that returns the cursor, or null for an error.
// call: "[a[bc][]]d", 10
// call: "[[x]", 4
#include <stddef.h>
static const char *skip(const char *at, const char *end) {
  if (at == end) return NULL;
  if (*at++ != '[') return at;
#ifdef FAULT
  while (at != NULL && *at != ']') at = skip(at, end);
  return at == NULL ? NULL : at + 1;
#else
  while (at != NULL && at < end && *at != ']') at = skip(at, end);
  return at == NULL || at == end ? NULL : at + 1;
#endif
}

/*@ requires \valid_read(text + (0 .. n-1)); */
int nested_lists(const char *text, unsigned n) {
  const char *rest = skip(text, text + n);
  return rest == NULL ? -1 : rest < text + n ? *rest : 0;
}
