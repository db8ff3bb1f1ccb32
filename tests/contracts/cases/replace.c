// A store on one side of a branch, and a predicate over two states.
// call: [1, 2, 1], 3, 1, 9
/*@ predicate replaced{Before, After}(int *a, integer n, integer from, integer to) =
      \forall integer k; 0 <= k < n ==>
        \at(a[k], After) == (\at(a[k], Before) == from ? to : \at(a[k], Before)); */

/*@ requires n >= 0 && \valid(a + (0 .. n-1));
    assigns a[0 .. n-1];
    ensures replaced{Old, Here}(a, n, from, to); */
void replace(int *a, int n, int from, int to) {
  /*@ loop invariant 0 <= i <= n && replaced{Pre, Here}(a, i, from, to);
      loop assigns i, a[0 .. i-1];
      loop variant n - i; */
  for (int i = 0; i < n; i++)
#ifdef FAULT
    if (a[i] <= from) a[i] = to;
#else
    if (a[i] == from) a[i] = to;
#endif
}
