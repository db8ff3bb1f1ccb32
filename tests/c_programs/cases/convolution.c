// A window with a signed, negative offset, clamped at both edges.
// call: [4, 8, 15, 16, 23, 42], [0] * 6, 6, 2
static int clamp(int x, int low, int high) { return x < low ? low : x > high ? high : x; }

/*@ requires 0 <= radius <= 100;
    requires \valid_read(in + (0 .. n-1)) && \valid(out + (0 .. n-1)); */
void convolution(const short *in, short *out, int n, int radius) {
  for (int i = 0; i < n; i++) {
    int total = 0;
    for (int d = -radius; d <= radius; d++)
#ifdef FAULT
      total += in[clamp(i + d, 0, n)];
#else
      total += in[clamp(i + d, 0, n - 1)];
#endif
    out[i] = total / (2 * radius + 1);
  }
}
