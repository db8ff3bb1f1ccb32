// Copying between two buffers.
// call: [0, 0, 0], [7, 8, 9], 3
/*@ requires n >= 0 && \valid(to + (0 .. n-1)) && \valid_read(from + (0 .. n-1));
    assigns to[0 .. n-1];
    ensures \forall integer k; 0 <= k < n ==> to[k] == \old(from[k]); */
void copy(int *to, const int *from, int n) {
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> to[k] == \at(from[k], Pre);
      loop assigns i, to[0 .. n-1];
      loop variant n - i; */
  for (int i = 0; i < n; i++)
#ifdef FAULT
    to[i] = from[n - 1 - i];
#else
    to[i] = from[i];
#endif
}
