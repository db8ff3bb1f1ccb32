// A client of search.c. A prototype with a contract is an import, and that contract alone shows
// the subscript to be in bounds.

/*@ requires n > 1 && \valid_read(items + (0 .. n - 1));
    ensures 0 <= \result < n; */
extern int position_of_largest(const int *items, int n);

/*@ requires n > 1 && \valid_read(items + (0 .. n - 1)); */
int largest(const int *items, int n) { return items[position_of_largest(items, n)]; }
