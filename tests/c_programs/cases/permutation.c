// A quantified precondition, and a loop invariant that inference cannot find.
// call: [2, 0, 1, 3], [0] * 4, 4
/*@ requires \valid_read(order + (0 .. n-1)) && \valid(twice + (0 .. n-1));
    requires \forall integer k; 0 <= k < n ==> order[k] < n; */
unsigned permutation(const unsigned *order, unsigned *twice, unsigned n) {
  /*@ loop invariant i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> twice[k] < n; */
  for (unsigned i = 0; i < n; i++)
#ifdef FAULT
    twice[i] = order[order[i]] + 1;
#else
    twice[i] = order[order[i]];
#endif
  return n == 0 ? 0 : order[twice[n / 2]];
}
