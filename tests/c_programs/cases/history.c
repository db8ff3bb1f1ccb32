// Static data whose index stays in range from one call to the next.
// call: 5
#define SLOTS 10
static struct {
  unsigned samples[SLOTS];
  unsigned next, count;
} ring;

unsigned history(unsigned sample) {
  ring.samples[ring.next] = sample;
#ifdef FAULT
  if (ring.next++ == SLOTS) ring.next = 0;
#else
  if (++ring.next == SLOTS) ring.next = 0;
#endif
  if (ring.count < SLOTS) ring.count++;
  unsigned total = 0;
  for (unsigned i = 0; i < ring.count; i++) total += ring.samples[i];
  return total / ring.count;
}
