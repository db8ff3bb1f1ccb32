// A two-dimensional local table, indexed by parity.
// call: "kitten", 6, "sitting", 7
static int least(int a, int b) { return a < b ? a : b; }

/*@ requires \valid_read(a + (0 .. n-1)) && \valid_read(b + (0 .. m-1)); */
int edit_distance(const char *a, int n, const char *b, int m) {
  int rows[2][33];
#ifdef FAULT
  if (n < 0 || m < 0 || m > 33) return -1;
#else
  if (n < 0 || m < 0 || m > 32) return -1;
#endif
  for (int j = 0; j <= m; j++) rows[0][j] = j;
  for (int i = 1; i <= n; i++) {
    rows[i % 2][0] = i;
    for (int j = 1; j <= m; j++)
      rows[i % 2][j] = least(least(rows[(i - 1) % 2][j], rows[i & 1][j - 1]) + 1, rows[!(i & 1)][j - 1] + (a[i - 1] != b[j - 1]));
  }
  return rows[n % 2][m];
}
