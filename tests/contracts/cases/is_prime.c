// A quantifier that reads no array, over remainders by an unknown.
// call: 7919 = 1
/*@ requires n >= 2;
    assigns \nothing;
    ensures \result != 0 <==> \forall integer d; 2 <= d < n ==> n % d != 0; */
int is_prime(int n) {
  /*@ loop invariant 2 <= i <= n && \forall integer d; 2 <= d < i ==> n % d != 0;
      loop assigns i;
      loop variant n - i; */
  for (int i = 2; i < n; i++)
#ifdef FAULT
    if (n % i == 1) return 0;
#else
    if (n % i == 0) return 0;
#endif
  return 1;
}
