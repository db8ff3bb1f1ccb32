/* Read before every source. A call of a function NAME or __builtin_NAME that the source does not
   define goes to __fpcc_NAME. These are inlined and proved like any other helper. */

/* The compiler gives these their meaning. */
void __fpcc_assert(_Bool claim);
void __fpcc_readable(const void *start, unsigned count);
void __fpcc_writable(void *start, unsigned count);
_Noreturn void __fpcc_trap(void);
unsigned __fpcc_bswap32(unsigned word);

static void __fpcc_abort(void) { __fpcc_trap(); }
static void __fpcc_unreachable(void) { __fpcc_assert(0); }
static long __fpcc_expect(long value, long likely) { return value; }
static int __fpcc_abs(int number) { return number < 0 ? -number : number; }
static long __fpcc_labs(long number) { return number < 0 ? -number : number; }
static long long __fpcc_llabs(long long number) { return number < 0 ? -number : number; }
static unsigned short __fpcc_bswap16(unsigned short half) { return __fpcc_bswap32(half) >> 16; }

static unsigned long long __fpcc_bswap64(unsigned long long wide) {
  return (unsigned long long)__fpcc_bswap32(wide) << 32 | __fpcc_bswap32(wide >> 32);
}

static int __fpcc_popcount(unsigned word) {
  word -= word >> 1 & 0x55555555;
  word = (word & 0x33333333) + (word >> 2 & 0x33333333);
  return ((word + (word >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24 & 63;
}

static int __fpcc_ctz(unsigned word) { return __fpcc_popcount(~word & (word - 1)) & 31; }

static int __fpcc_clz(unsigned word) {
  word |= word >> 1;
  word |= word >> 2;
  word |= word >> 4;
  word |= word >> 8;
  return __fpcc_popcount(~(word | word >> 16)) & 31;
}

/* A word can be read or written at any address. */
static void *__fpcc_memcpy(void *to, const void *from, unsigned count) {
  __fpcc_writable(to, count);
  __fpcc_readable(from, count);
  unsigned char *target = to;
  const unsigned char *source = from;
  unsigned i = 0;
  for (; count - i >= 4; i += 4) *(unsigned *)(target + i) = *(const unsigned *)(source + i);
  for (; i < count; i++) target[i] = source[i];
  return to;
}

static void *__fpcc_memmove(void *to, const void *from, unsigned count) {
  __fpcc_writable(to, count);
  __fpcc_readable(from, count);
  unsigned char *target = to;
  const unsigned char *source = from;
  if (target <= source) return __fpcc_memcpy(to, from, count);
  while (count > 0) {
    count--;
    target[count] = source[count];
  }
  return to;
}

static void *__fpcc_memset(void *to, int byte, unsigned count) {
  __fpcc_writable(to, count);
  unsigned char *target = to;
  const unsigned word = (unsigned char)byte * 0x01010101u;
  unsigned i = 0;
  for (; count - i >= 4; i += 4) *(unsigned *)(target + i) = word;
  for (; i < count; i++) target[i] = byte;
  return to;
}

static int __fpcc_memcmp(const void *left, const void *right, unsigned count) {
  __fpcc_readable(left, count);
  __fpcc_readable(right, count);
  const unsigned char *a = left, *b = right;
  for (unsigned i = 0; i < count; i++)
    if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}

static void *__fpcc_memchr(const void *bytes, int wanted, unsigned count) {
  const unsigned char *each = bytes;
  for (unsigned i = 0; i < count; i++)
    if (each[i] == (unsigned char)wanted) return (void *)(each + i);
  return 0;
}

static unsigned __fpcc_strlen(const char *text) {
  unsigned length = 0;
  while (text[length] != 0) length++;
  return length;
}

/* Signed overflow stops the machine here as it does in 32 bits. */
static void __fpcc_stop_if(int overflows) {
  int largest = 0x7fffffff;
  largest += overflows;
}

static unsigned long long __fpcc_magnitude(long long number) {
  return number < 0 ? 0ull - number : number;
}

static long long __fpcc_with_sign(unsigned long long magnitude, int is_negative) {
  __fpcc_stop_if(magnitude > 0x7fffffffffffffffull + is_negative);
  return is_negative ? 0 - magnitude : magnitude;
}

static long long __fpcc_multiply(long long a, long long b) {
  if (a == (int)a && b == (int)b) return (unsigned long long)(int)a * (unsigned long long)(int)b;
  const unsigned long long x = __fpcc_magnitude(a), y = __fpcc_magnitude(b);
  const unsigned long long low = (x & 0xffffffff) * (y & 0xffffffff);
  const unsigned long long high = (x >> 32) * (y & 0xffffffff) + (x & 0xffffffff) * (y >> 32) + (low >> 32);
  __fpcc_stop_if(((x >> 32 != 0) & (y >> 32 != 0)) | (high >> 32 != 0));
  return __fpcc_with_sign(x * y, (a ^ b) < 0);
}

/* One 16-bit digit of long division, for top < divisor and a divisor with its highest bit set.
   The estimate from the divisor's upper half is too large by at most 2. */
static unsigned __fpcc_digit(unsigned top, unsigned next, unsigned divisor) {
  const unsigned long long dividend = (unsigned long long)top << 16 | next;
  unsigned digit = top / (divisor >> 16);
  digit -= (dividend - (unsigned long long)digit * divisor) >> 63;
  return digit - ((dividend - (unsigned long long)digit * divisor) >> 63);
}

/* For a quotient that fits in a word. */
static unsigned __fpcc_divide_short(unsigned long long dividend, unsigned divisor) {
  const int shift = __fpcc_clz(divisor);
  dividend <<= shift;
  divisor <<= shift;
  const unsigned upper = __fpcc_digit(dividend >> 32, (unsigned)dividend >> 16, divisor);
  const unsigned rest = (unsigned)(dividend >> 16) - upper * divisor;
  return upper << 16 | __fpcc_digit(rest, dividend & 0xffff, divisor);
}

static unsigned long long __fpcc_divide(unsigned long long a, unsigned long long b) {
  const unsigned high = a >> 32, low = a, divisor = b;
  if (b >> 32 == 0) {
    if (high == 0) return low / divisor;
    const unsigned long long rest = (unsigned long long)(high % divisor) << 32 | low;
    return (unsigned long long)(high / divisor) << 32 | __fpcc_divide_short(rest, divisor);
  }
  /* Dividing by the leading word of b gives the quotient or one more. */
  const int shift = __fpcc_clz(b >> 32);
  unsigned quotient = __fpcc_divide_short(a >> 1, b << shift >> 32) >> (31 - shift);
  quotient -= quotient != 0;
  return quotient + (unsigned long long)(a - quotient * b >= b);
}

/* The last test never fails. It hands the range of the remainder to the proof. */
static unsigned long long __fpcc_remainder(unsigned long long a, unsigned long long b) {
  unsigned long long remainder = a - __fpcc_divide(a, b) * b;
  if (b >> 32 == 0) remainder &= 0xffffffff;
  if (remainder >= b) __fpcc_trap();
  return remainder;
}

static long long __fpcc_divide_signed(long long a, long long b) {
  return __fpcc_with_sign(__fpcc_divide(__fpcc_magnitude(a), __fpcc_magnitude(b)), (a ^ b) < 0);
}

static long long __fpcc_remainder_signed(long long a, long long b) {
  const unsigned long long remainder = __fpcc_remainder(__fpcc_magnitude(a), __fpcc_magnitude(b));
  return a < 0 ? 0 - remainder : remainder;
}
