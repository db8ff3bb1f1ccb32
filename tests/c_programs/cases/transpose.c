// Both orders of a product of signed sizes.
// call: [1, 2, 3, 4, 5, 6], [0] * 6, 2, 3
/*@ requires 0 <= rows <= 1000 && 0 <= columns <= 1000;
    requires \valid_read(from + (0 .. rows*columns-1)) && \valid(to + (0 .. rows*columns-1)); */
void transpose(const short *from, short *to, int rows, int columns) {
  for (int r = 0; r < rows; r++)
    for (int c = 0; c < columns; c++)
#ifdef FAULT
      to[c * columns + r] = from[r * columns + c];
#else
      to[c * rows + r] = from[r * columns + c];
#endif
}
