// Behaviors, and an existential in what one assumes.
// call: [4, 8, 15], 3, 15 = 2
/*@ requires n >= 0 && \valid_read(a + (0 .. n-1));
    assigns \nothing;
    behavior present:
      assumes \exists integer k; 0 <= k < n && a[k] == key;
      ensures 0 <= \result < n && a[\result] == key;
    behavior absent:
      assumes \forall integer k; 0 <= k < n ==> a[k] != key;
      ensures \result == -1;
    complete behaviors;
    disjoint behaviors; */
int find(const int *a, int n, int key) {
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] != key;
      loop assigns i;
      loop variant n - i; */
  for (int i = 0; i < n; i++)
#ifdef FAULT
    if (a[i] >= key) return i;
#else
    if (a[i] == key) return i;
#endif
  return -1;
}
