// A library. Each function that is not static is exported with its contract.

/*@ requires n > 0 && \valid_read(items + (0 .. n - 1));
    ensures 0 <= \result < n; */
int position_of_largest(const int *items, int n) {
  int best = 0;
  for (int i = 1; i < n; i++)
    if (items[i] > items[best]) best = i;
  return best;
}
