// Open addressing in a local array of structs, with a mask.
// call: [3, 35, 3, 67, 35, 3], 6
struct slot {
  unsigned key;
  unsigned short count;
  _Bool is_used;
};

/*@ requires \valid_read(keys + (0 .. n-1)); */
unsigned open_hash(const unsigned *keys, unsigned n) {
  struct slot table[32] = {0};
  unsigned most = 0;
  for (unsigned i = 0; i < n && i < 31; i++) {
    unsigned at = keys[i] * 2654435761u >> 27;
#ifdef FAULT
    while (table[at].is_used && table[at].key != keys[i]) at++;
#else
    while (table[at].is_used && table[at].key != keys[i]) at = (at + 1) & 31;
#endif
    struct slot *found = &table[at];
    *found = (struct slot){keys[i], found->count + 1, 1};
    if (found->count > most) most = found->count;
  }
  return most;
}
