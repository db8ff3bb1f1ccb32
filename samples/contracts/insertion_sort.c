// A sort whose result is proved to be in order.
// call: [5, -2, 9, 0, 5], 5

/*@ predicate sorted{L}(int *a, integer n) =
      \forall integer i, j; 0 <= i < j < n ==> a[i] <= a[j]; */

/*@ requires n >= 0 && \valid(a + (0 .. n-1));
    assigns a[0 .. n-1];
    ensures sorted(a, n); */
void insertion_sort(int *a, int n) {
  /*@ loop invariant 0 <= i <= n && sorted(a, i);
      loop assigns i, a[0 .. n-1];
      loop variant n - i; */
  for (int i = 0; i < n; i++) {
    int item = a[i], hole = i;
    /*@ loop invariant 0 <= hole <= i;
        loop invariant \forall integer p, q; 0 <= p < q <= i && p != hole && q != hole ==> a[p] <= a[q];
        loop invariant \forall integer q; hole < q <= i ==> item <= a[q];
        loop assigns hole, a[0 .. n-1];
        loop variant hole; */
#ifdef FAULT
    while (hole > 1 && a[hole - 1] > item) {
#else
    while (hole > 0 && a[hole - 1] > item) {
#endif
      a[hole] = a[hole - 1];
      hole--;
    }
    a[hole] = item;
  }
}
