// The factorial up to 12, which always returns: two lemmas by induction show that nothing overflows.
// call: 12 = 479001600

/*@ logic integer fact(integer n) = n <= 0 ? 1 : n * fact(n - 1);
    lemma positive: \forall integer n; fact(n) >= 1;
    lemma monotone: \forall integer i, j; 0 <= i <= j ==> fact(i) <= fact(j);
    lemma largest: fact(12) == 479001600; */

#ifdef FAULT
#define LIMIT 13
#else
#define LIMIT 12
#endif

/*@ requires 0 <= n <= LIMIT;
    assigns \nothing;
    ensures \result == fact(n); */
int factorial(int n) {
  int product = 1;
  /*@ loop invariant 0 <= i <= n && product == fact(i);
      loop assigns i, product;
      loop variant n - i; */
  for (int i = 0; i < n; i++) product *= i + 1;
  return product;
}
