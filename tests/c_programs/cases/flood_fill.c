// A recursive helper whose buffer's size is a product.
// call: [0, 0, 1, 0, 1, 0], 3, 2, 0, 0
// call: [0] * 12, 4, 3, 2, 1
static void spread(unsigned char *grid, int w, int h, int x, int y) {
#ifdef FAULT
  if (x < 0 || y < 0 || x >= w || y > h) return;
#else
  if (x < 0 || y < 0 || x >= w || y >= h) return;
#endif
  if (grid[y * w + x] != 0) return;
  grid[y * w + x] = 2;
  spread(grid, w, h, x + 1, y);
  spread(grid, w, h, x - 1, y);
  spread(grid, w, h, x, y + 1);
  spread(grid, w, h, x, y - 1);
}

/*@ requires 0 < w <= 1000 && 0 < h <= 1000 && \valid(grid + (0 .. w*h-1)); */
void flood_fill(unsigned char *grid, int w, int h, int x, int y) { spread(grid, w, h, x, y); }
