// What fpcc's headers declare and clang has no WebAssembly instruction for.
#include <stddef.h>

__attribute__((weak)) void abort(void) { __builtin_trap(); }

__attribute__((weak, no_builtin)) int memcmp(const void *left, const void *right, size_t count) {
  const unsigned char *a = left, *b = right;
  for (size_t i = 0; i < count; i++)
    if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}

__attribute__((weak, no_builtin)) void *memchr(const void *bytes, int wanted, size_t count) {
  for (const unsigned char *at = bytes; count > 0; at++, count--)
    if (*at == (unsigned char)wanted) return (void *)at;
  return NULL;
}

__attribute__((weak, no_builtin)) size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length] != 0) length++;
  return length;
}
