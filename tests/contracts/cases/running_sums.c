// A function of an array keeps its value across stores to another.
// call: [1, 2, 3], [0, 0, 0], 3
/*@ logic integer sum{L}(unsigned char *a, integer n) = n <= 0 ? 0 : sum(a, n - 1) + a[n - 1]; */

/*@ requires 0 <= n <= 100000 && \valid_read(a + (0 .. n-1)) && \valid(sums + (0 .. n-1));
    assigns sums[0 .. n-1];
    ensures \forall integer k; 0 <= k < n ==> sums[k] == sum(a, k + 1); */
void running_sums(const unsigned char *a, int *sums, int n) {
  int total = 0;
  /*@ loop invariant 0 <= i <= n && 0 <= total <= 255 * i && total == sum(a, i);
      loop invariant \forall integer k; 0 <= k < i ==> sums[k] == sum(a, k + 1);
      loop assigns i, total, sums[0 .. n-1];
      loop variant n - i; */
  for (int i = 0; i < n; i++) {
    total += a[i];
#ifdef FAULT
    sums[i] = a[i];
#else
    sums[i] = total;
#endif
  }
}
