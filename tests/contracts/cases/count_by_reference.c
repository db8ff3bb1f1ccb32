// A call in the test of a loop, which leaves another local alone.
// call: 4 = 12
/*@ requires \valid(x) && *x < 1000; assigns *x; ensures *x == \old(*x) + 1 && \result == *x; */
static int next(int *x) { return ++*x; }
/*@ requires 0 <= n < 100; assigns \nothing; ensures \result == 3 * n; */
int triple(int n) {
  int i = 0, s = 0, other = 7;
  /*@ loop invariant 0 <= i <= n && s == 3 * i; loop assigns i, s; loop variant n - i; */
  while (next(&i) <= n) s += 3;
  next(&other);
  //@ assert other == 8 && i == n + 1;
#ifdef FAULT
  s += other;
#endif
  return s;
}
