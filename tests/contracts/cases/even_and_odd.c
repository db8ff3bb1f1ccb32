// Predicates that call one another, as the functions do.
// call: 7 = 0
/*@ predicate even(integer n) = n <= 0 || odd(n - 1);
    predicate odd(integer n) = n > 0 && even(n - 1);
    lemma alternate: \forall integer n; n >= 0 ==> (even(n) <==> n % 2 == 0) && (odd(n) <==> n % 2 == 1); */
/*@ requires 0 <= n <= 1000; decreases n; assigns \nothing; ensures \result != 0 <==> odd(n); */
static int is_odd(int n);
/*@ requires 0 <= n <= 1000; decreases n; assigns \nothing; ensures \result != 0 <==> even(n); */
int is_even(int n) { return n == 0 ? 1 : is_odd(n - 1); }
#ifdef FAULT
static int is_odd(int n) { return n <= 1 ? 0 : is_even(n - 1); }
#else
static int is_odd(int n) { return n == 0 ? 0 : is_even(n - 1); }
#endif
