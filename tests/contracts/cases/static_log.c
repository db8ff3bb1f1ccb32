// Static variables in the contracts of helpers, of which one has no `assigns`.
// call: 3 = 10
int count, other;
static int log_[8];
/*@ requires 0 <= count < 8; assigns count, log_[count];
    ensures count == \old(count) + 1 && log_[\old(count)] == v; */
static void record(int v) { log_[count++] = v; }
/*@ ensures count == 0; */
static void reset(void) { count = 0; }
/*@ requires 0 <= v < 100; assigns count, other, log_[..];
    ensures \result == v + 7 && count == 2 && log_[0] == v; */
int run(int v) {
  other = 7;
  reset();
  record(v);
#ifdef FAULT
  reset();
#endif
  record(1);
  return log_[0] + other;
}
