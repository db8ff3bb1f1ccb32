// Ranges and quantifiers over two dimensions.
// call: [1, 2, 3, 4, 5, 6], 2
/*@ requires 0 <= n <= 100 && \valid(m + (0..n-1));
    assigns m[0..n-1][0..2];
    ensures \forall integer i, j; 0 <= i < n && 0 <= j < 3 ==> m[i][j] == 0; */
void clear(int m[][3], int n) {
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer p, q; 0 <= p < i && 0 <= q < 3 ==> m[p][q] == 0;
      loop assigns i, m[0..n-1][0..2]; loop variant n - i; */
  for (int i = 0; i < n; i++)
    /*@ loop invariant 0 <= j <= 3;
        loop invariant \forall integer q; 0 <= q < j ==> m[i][q] == 0;
        loop assigns j, m[i][0..2]; loop variant 3 - j; */
#ifdef FAULT
    for (int j = 0; j < 2; j++) m[i][j] = 0;
#else
    for (int j = 0; j < 3; j++) m[i][j] = 0;
#endif
}
