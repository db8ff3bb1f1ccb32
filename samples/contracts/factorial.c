// The factorial of any number. It stops on overflow, so it is for the `sandbox` policy.
// policy: sandbox
// call: 10 = 3628800

/*@ logic integer fact(integer n) = n <= 0 ? 1 : n * fact(n - 1); */

/*@ assigns \nothing;
    ensures \result == fact(n); */
int factorial(int n) {
  int product = 1;
  /*@ loop invariant 0 <= i && (i <= n || i == 0) && product == fact(i);
      loop assigns i, product; */
  for (int i = 0; i < n; i++)
#ifdef FAULT
    product *= i + 2;
#else
    product *= i + 1;
#endif
  return product;
}
