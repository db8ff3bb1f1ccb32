// Mutual recursion with a measure.
// call: 11 = 0
/*@ requires 0 <= n <= 1000; decreases n; assigns \nothing; ensures \result == n % 2; */
static int is_odd(int n);

/*@ requires 0 <= n <= 1000; decreases n; assigns \nothing; ensures \result == 1 - n % 2; */
int is_even(int n) { return n == 0 ? 1 : is_odd(n - 1); }

#ifdef FAULT
static int is_odd(int n) { return 1 - is_even(n); }
#else
static int is_odd(int n) { return n == 0 ? 0 : is_even(n - 1); }
#endif
