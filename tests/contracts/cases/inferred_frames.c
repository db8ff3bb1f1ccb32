// Helpers with no `assigns`. The twin relies on more than a contract says.
// call: [1], [2], 5 = 7
/*@ requires \valid(p) && \valid(q); ensures *p == v; */
static void put(int *p, int *q, int v) { int seen = *q; *p = v; (void)seen; }
/*@ ensures \result >= x && \result >= y; */
static int above(int x, int y) { return x > y ? x : y; }
/*@ ensures *p == 0; */
static void zero(int *p) { *p = 0; }
/*@ requires \valid(a) && \valid(b) && 0 <= *b < 100 && 0 <= v < 100; assigns *a;
    ensures \result == v + *b && *b == \old(*b); */
int f(int *a, int *b, int v) {
  int z = 3;
  zero(&z);
  put(a, b, v);
  int top = above(v, *b);
#ifdef FAULT
  //@ assert top == v || top == *b;
#endif
  return *a + *b + z;
}
