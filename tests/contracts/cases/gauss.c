// A closed form, through a recursive call.
// call: 100 = 5050
/*@ requires 0 <= n <= 10000;
    decreases n;
    assigns \nothing;
    ensures 2 * \result == n * (n + 1); */
int gauss(int n) {
#ifdef FAULT
  if (n == 9000) return 0;
#endif
  return n == 0 ? 0 : n + gauss(n - 1);
}
