// A callee whose references may be the same cell, and facts that persist across its calls.
// call: [1], [2], [3]
/*@ requires \valid(p) && \valid(q) && (p == q || \separated(p, q));
    assigns *p, *q;
    ensures *p == \old(*q) && *q == \old(*p); */
static void swap(int *p, int *q) {
  int held = *p;
  *p = *q;
  *q = held;
}

/*@ requires \valid(a) && \valid(b) && \valid(c);
    assigns *a, *b, *c;
    ensures *a == \old(*b) && *b == \old(*c) && *c == \old(*a); */
void rotate(int *a, int *b, int *c) {
  swap(a, b);
#ifdef FAULT
  swap(a, c);
#else
  swap(b, c);
#endif
}
