// A helper that calls another in a loop, whose variant is inferred.
// call: [7, 7, 7], 3
/*@ requires \valid(p); assigns *p; ensures *p == v; */
static void put(int *p, int v) { *p = v; }

/*@ requires n >= 0 && \valid(a + (0 .. n-1));
    assigns a[0 .. n-1];
    ensures \forall integer k; 0 <= k < n ==> a[k] == k; */
static void number(int *a, int n) {
  /*@ loop invariant 0 <= i <= n && \forall integer k; 0 <= k < i ==> a[k] == k; */
  for (int i = 0; i < n; i++) put(a + i, i);
}

/*@ requires n >= 1 && \valid(a + (0 .. n-1));
    ensures a[n - 1] == n - 1; */
void number_cells(int *a, int n) {
#ifdef FAULT
  n--;
#endif
  number(a, n);
}
