// A helper returns a pointer into the buffer, or null.
// call: [4, 8, 15, 16, 23], 5, 15
// call: [4, 8], 2, 8
// call: [4, 8], 2, 1
static const int *find(const int *first, const int *last, int key) {
  for (; first != last; ++first)
    if (*first == key) return first;
  return 0;
}

/*@ requires \valid_read(a + (0 .. n-1)); */
int find_field(const int *a, unsigned n, int key) {
  const int *found = find(a, a + n, key);
#ifndef FAULT
  if (!found) return -1;
#endif
  return found + 1 == a + n ? *found : found[1];
}
