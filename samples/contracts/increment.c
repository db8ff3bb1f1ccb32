// Filliâtre's third example: after x := x + 1, x is larger than it was.
// call: [41]

#include <limits.h>

/*@ requires \valid(x) && *x < INT_MAX;
    assigns *x;
    ensures *x > \old(*x); */
void increment(int *x) {
#ifndef FAULT
  *x = *x + 1;
#endif
}
