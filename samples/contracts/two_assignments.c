// Filliâtre's first example: y := y * x; x := x - 1, on references.
// call: [2], [2]

/*@ requires \valid(x) && \valid(y) && \separated(x, y) && *x == 2 && *y == 2;
    assigns *x, *y;
    ensures *x == 1 && *y == 4; */
void two_assignments(int *x, int *y) {
#ifdef FAULT
  *x = *x - 1;
  *y = *y * *x;
#else
  *y = *y * *x;
  *x = *x - 1;
#endif
}
