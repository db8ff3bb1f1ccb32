// A static array in a logic function, a predicate and a lemma.
// call: 4 = 8
#define N 10
int data[N];
/*@ logic integer sum(integer n) = n <= 0 ? 0 : sum(n - 1) + data[n - 1];
    predicate small = \forall integer k; 0 <= k < N ==> 0 <= data[k] <= 2;
    lemma twos: \forall integer n; 0 <= n && (\forall integer k; 0 <= k < n ==> data[k] == 2) ==> sum(n) == 2 * n; */
/*@ requires 0 <= n <= N && small; assigns \nothing; ensures \result == sum(n); */
static int total(int n) {
  int s = 0;
  /*@ loop invariant 0 <= i <= n && s == sum(i) && 0 <= s <= 2 * i; loop assigns i, s; */
  for (int i = 0; i < n; i++) s += data[i];
  return s;
}
/*@ requires 0 <= n <= N; assigns data[0..N-1]; ensures \result == 2 * n; */
int f(int n) {
  /*@ loop invariant 0 <= i <= N && \forall integer k; 0 <= k < i ==> data[k] == 2; loop assigns i, data[..]; */
  for (int i = 0; i < N; i++) data[i] = 2;
#ifdef FAULT
  data[3] = 1;
#endif
  return total(n);
}
