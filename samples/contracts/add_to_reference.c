// Filliâtre's fourth example: a function takes one parameter by value and one by reference, and
// its caller knows only its contract.
// call: [1]

#include <limits.h>

/*@ requires \valid(y) && INT_MIN <= *y + x <= INT_MAX;
    assigns *y;
    ensures *y == \old(*y) + x; */
static void add(int x, int *y) { *y = *y + x; }

/*@ requires \valid(z) && 0 < *z < 1000000;
    assigns *z;
    ensures *z > 3; */
void add_three(int *z) {
#ifdef FAULT
  add(2, z);
#else
  add(3, z);
#endif
}
