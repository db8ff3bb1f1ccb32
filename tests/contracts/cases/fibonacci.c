// A function with two recursive calls, a value at a label, and an assertion.
// policy: sandbox
// call: 20 = 6765
/*@ logic integer fib(integer n) = n <= 0 ? 0 : n == 1 ? 1 : fib(n - 1) + fib(n - 2); */

/*@ requires n >= 0;
    ensures \result == fib(n); */
int fibonacci(int n) {
  int now = 0, next = 1;
  /*@ loop invariant 0 <= i <= n && now == fib(i) && next == fib(i + 1); */
  for (int i = 0; i < n; i++) {
  turn:
    next += now;
#ifdef FAULT
    now = next;
#else
    now = next - now;
#endif
    //@ assert now == \at(next, turn);
  }
  return now;
}
