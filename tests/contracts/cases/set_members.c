// A range in `assigns` that selects one member of each element.
// call: [1, 2, 3, 4], 2, 5
struct point { int x, y; };
/*@ requires n >= 0 && \valid(p + (0..n-1));
    assigns p[0..n-1].x;
    ensures \forall integer k; 0 <= k < n ==> p[k].x == v && p[k].y == \old(p[k].y); */
void set_x(struct point *p, int n, int v) {
  /*@ loop invariant 0 <= i <= n && \forall integer k; 0 <= k < i ==> p[k].x == v;
      loop assigns i, p[0..n-1].x; loop variant n - i; */
  for (int i = 0; i < n; i++) {
    p[i].x = v;
#ifdef FAULT
    p[i].y = 0;
#endif
  }
}
