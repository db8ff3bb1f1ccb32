// The room is passed by reference, and the length comes back there.
// call: [0] * 5, [5], [1, 1, 2, 2, 2, 3], 6
// call: [0], [1], [1, 2], 2
/*@ requires \valid(room) && \valid(out + (0 .. *room-1));
    requires \valid_read(in + (0 .. n-1)); */
int length_in_memory(int *out, unsigned *room, const int *in, unsigned n) {
  unsigned made = 0;
  for (unsigned i = 0; i < n; i++) {
    if (made > 0 && out[made - 1] == in[i]) continue;
#ifdef FAULT
    if (made > *room) return -1;
#else
    if (made == *room) return -1;
#endif
    out[made++] = in[i];
  }
  *room = made;
  return 0;
}
