// Two pointers that swap between two local arrays at every turn.
// call: [0, 0, 9, 0, 0, 3], 6, 5
/*@ requires n <= 16 && \valid(cells + (0 .. n-1)); */
void double_buffer(unsigned *cells, unsigned n, unsigned turns) {
  unsigned first[18] = {0};
#ifdef FAULT
  unsigned second[17] = {0};
#else
  unsigned second[18] = {0};
#endif
  unsigned *now = first, *next = second;
  for (unsigned i = 0; i < n; i++) now[i + 1] = cells[i];
  while (turns--) {
    for (unsigned i = 1; i <= n; i++) next[i] = now[i - 1] + now[i + 1];
    unsigned *old = now;
    now = next;
    next = old;
  }
  for (unsigned i = 0; i < n; i++) cells[i] = now[i + 1];
}
