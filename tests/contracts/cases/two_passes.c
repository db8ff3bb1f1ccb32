// Memory at a label of the code, and at the two labels of a loop.
// call: [1, 2, 3], 3
/*@ requires n >= 0 && \valid(a + (0..n-1));
    requires \forall integer k; 0 <= k < n ==> 0 <= a[k] <= 100;
    assigns a[0..n-1];
    ensures \forall integer k; 0 <= k < n ==> a[k] == 2 * (\old(a[k]) + 1); */
void two_passes(int *a, int n) {
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] == \at(a[k], Pre) + 1;
      loop assigns i, a[0..i-1]; */
  for (int i = 0; i < n; i++) {
    a[i]++;
    //@ assert a[i] == \at(a[i], LoopCurrent) + 1 && a[i] == \at(a[\at(i, Here)], LoopEntry) + 1;
  }
raised:
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] == 2 * \at(a[k], raised);
      loop assigns i, a[0..i-1]; */
  for (int i = 0; i < n; i++) a[i] *= 2;
#ifdef FAULT
  //@ assert \forall integer k; 0 <= k < n ==> \at(a[k], raised) == \at(a[k], Pre);
#else
  //@ assert \forall integer k; 0 <= k < n ==> \at(a[k], raised) == \at(a[k], Pre) + 1;
#endif
}
