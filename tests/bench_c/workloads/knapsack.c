// Dynamic programming, downward through one row.
// bench: knapsack random(200) random(200) 200 zeros(8000) 8000
/*@ requires \valid_read(weights + (0 .. items-1)) && \valid_read(values + (0 .. items-1));
    requires room > 0 && \valid(best + (0 .. room-1)); */
unsigned knapsack(const unsigned char *weights, const unsigned char *values, unsigned items,
                  unsigned *best, unsigned room) {
  for (unsigned item = 0; item < items; item++) {
    unsigned weight = weights[item] + 1, value = values[item];
    for (unsigned load = room - 1; load >= weight; load--) {
      unsigned taken = best[load - weight] + value;
      best[load] = taken > best[load] ? taken : best[load];
    }
  }
  return best[room - 1];
}
