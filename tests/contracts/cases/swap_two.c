// Two `\valid` for one buffer, and the operators in Unicode.
// call: [1, 2, 3], 0, 2
/*@ requires i ≥ 0 ∧ j ≥ 0;
    requires \valid(a + i) ∧ \valid(&a[j]);
    assigns a[i], a[j];
    ensures a[i] ≡ \old(a[j]) ∧ a[j] ≡ \old(a[i]);
    ensures ∀ ℤ k; 0 ≤ k < \min(i, j) ⇒ ¬(a[k] ≢ \old(a[k])); */
void swap(int a[], int i, int j) {
  int t = a[i];
  a[i] = a[j];
#ifndef FAULT
  a[j] = t;
#endif
}
