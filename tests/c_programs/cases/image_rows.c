// A row pointer that moves by a stride known only at run time.
// call: [1, 2, 3, 0, 4, 5, 6, 0], 3, 2, 4
/*@ requires width <= stride <= 4096 && height <= 4096;
    requires \valid(pixels + (0 .. height*stride-1)); */
void image_rows(unsigned char *pixels, unsigned width, unsigned height, unsigned stride) {
  unsigned char *row = pixels;
  for (unsigned y = 0; y < height; y++, row += stride)
#ifdef FAULT
    for (unsigned x = 0; x <= width; x++) row[x] = ~row[x];
#else
    for (unsigned x = 0; x < width; x++) row[x] = ~row[x];
#endif
}
