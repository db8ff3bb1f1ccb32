// A constant and a table, in a `requires` and in a recursive definition.
// call: 2, 28 = 59
static const unsigned char days[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
const int months = 12;
/*@ logic integer before(integer m) = m <= 0 ? 0 : before(m - 1) + days[m - 1]; */
/*@ requires 1 <= month <= months && 1 <= day <= days[month - 1];
    assigns \nothing;
    ensures \result == before(month - 1) + day; */
int day_of_year(int month, int day) {
  int sum = 0;
  /*@ loop invariant 0 <= m < month && sum == before(m) && 0 <= sum <= 31 * m;
      loop assigns m, sum; loop variant month - m; */
  for (int m = 0; m < month - 1; m++)
#ifdef FAULT
    sum += days[m + 1];
#else
    sum += days[m];
#endif
  return sum + day;
}
