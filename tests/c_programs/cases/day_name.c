// A constant table of strings, each read up to its zero.
// call: 2, [0] * 8, 8
// call: 6, [0] * 20, 20
// call: 9, [0], 1
static const char *const names[] = {"Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"};

/*@ requires \valid(out + (0 .. room-1)); */
unsigned day_name(unsigned day, char *out, unsigned room) {
#ifdef FAULT
  if (day > 7) return 0;
#else
  if (day >= sizeof names / sizeof *names) return 0;
#endif
  unsigned made = 0;
  for (const char *c = names[day]; *c && made < room; c++) out[made++] = *c;
  return made;
}
