// An update in place, against the array as it was.
// call: [1, 2, 3, 4, 5], 5
/*@ requires n >= 0 && \valid(a + (0 .. n-1));
    assigns a[0 .. n-1];
    ensures \forall integer k; 0 <= k < n ==> a[k] == \old(a[n - 1 - k]); */
void reverse(int *a, int n) {
  /*@ loop invariant 0 <= i <= j + 1 && i + j == n - 1;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] == \at(a[n - 1 - k], Pre);
      loop invariant \forall integer k; j < k < n ==> a[k] == \at(a[n - 1 - k], Pre);
      loop assigns i, j, a[0 .. i-1], a[j+1 .. n-1];
      loop variant j - i; */
  for (int i = 0, j = n - 1; i < j; i++, j--) {
    int held = a[i];
    a[i] = a[j];
#ifdef FAULT
    held = a[i];
#endif
    a[j] = held;
  }
}
