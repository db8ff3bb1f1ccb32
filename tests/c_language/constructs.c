// Each entry point takes and returns one word, and is compared with gcc's build of it.
#include <assert.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define FOREVER for (;;)
#define DOWN_FROM(i) for (; i > 0; i--)

unsigned loops(unsigned x) {
  unsigned sum = 0, i = x % 9, j;
  DOWN_FROM(i) sum += i;
  for (j = 3;;)
    if (j-- == 0) break;
  for (; j != 2;) j++, sum++;
  for (;; sum *= 2)
    if (sum > 40) break;
  for (int k = 0; k < 2;) sum += k++;
  FOREVER if (++sum % 4 == 0) break;
  do sum++;
  while (0);
  return sum;
}

unsigned switches(unsigned x) {
  unsigned sum = 0;
  switch ((int)x) {
    case -5: sum += 100; __attribute__((fallthrough));
    case 1 ... 2: sum += 10; break;
    default: sum += 1;
    case 7: sum += 1000;
  }
  switch (x * 0x100000001ull) {
    case 0x300000003: return sum * 2;
    case 3: return 0;
  }
  return sum;
}

typedef enum { RED = -1, GREEN, BLUE = 5 } colour;
struct point { short x, y; };
struct shape {
  struct point corners[2];
  struct { colour tint; bool is_solid; };
  char name[4];
};

unsigned initialisers(unsigned x) {
  struct shape a = {1, 2, 3, x, BLUE, x, "abc"};
  struct shape b = {.corners[1].y = 9, RED, .name = {[2] = 'z', 'y'}, .corners = {[0] = {7}}};
  int grid[2][3] = {[1][1] = 4, 5, [0] = {[0 ... 1] = 8}};
  static const struct shape fixed = {.is_solid = true, .name = "\t\377\0" "1"};
  const struct shape *chosen = x & 1 ? &a : x & 2 ? &b : &fixed;
  return chosen->corners[x >> 2 & 1].y + 3 * chosen->tint + 7 * chosen->is_solid + chosen->name[x % 4] +
         grid[x & 1][x % 3] + offsetof(struct shape, name) + sizeof a;
}

unsigned side_effects(unsigned x) {
  unsigned a[4] = {0}, i = 0, *p = a, y = 5;
  a[i++] = x;
  *++p = y--;
  p[1] = (y += 2, y * 3);
  bool flag = x;
  flag++;
  unsigned char small = x;
  y += small++ && i--;
  y += x > 2 || (small += 200);
  y += (a[3] = small >>= 1) + ({ unsigned t = x; t * 2; });
  return a[0] + a[1] + a[2] + a[3] + y + flag + i + (p - a);
}

static int sum_of(const int values[], int count) { return count == 0 ? 0 : *values++ + values[count - 2]; }
static int *larger(int *a, int *b) { return *a > *b ? a : b; }

unsigned pointers(unsigned x) {
  int a = x % 10, b = 5, *p = larger(&a, &b), **pp = &p;
  **pp += 100;
  void *opaque = &b;
  struct { int *target; struct point *points; } holder = {opaque, (struct point[]){{1, 2}, {3, 4}}};
  int rows[2][2] = {{1, 2}, {3, 4}}, (*row)[2] = rows + (x & 1);
  return a + 3 * *holder.target + holder.points[x & 1].y + (*row)[1] + sum_of(&rows[0][0], 4) + (p == &a) + 1 [*row];
}

unsigned pointer_array(unsigned x) {
  int a[2] = {1, 2}, b[3] = {3, 4, 5};
  int *both[2] = {a, b};
  return both[x & 1][1];
}

unsigned strings(unsigned x) {
  char text[40] = "proof-carrying", copy[40];
  memcpy(copy, text, sizeof text);
  memmove(copy + x % 3, copy + 1, 9);
  memset(copy + 12, x, x % 16);
  const char *dash = memchr(copy, '-', 12);
  return (memcmp(copy, text, x % 20) > 0) + 2 * strlen("four" + x % 5) + 16 * (dash ? dash - copy : 0) + copy[13];
}

static int counter = 5;
int visible[3];

unsigned statics(unsigned x) {
  static unsigned long long total = 1ull << 32;
  total += x;
  visible[x % 3] += counter++;
  return (total >> 3) + visible[0];
}

static bool is_odd(unsigned n);
static bool is_even(unsigned n) { return n == 0 || is_odd(n - 1); }
static bool is_odd(unsigned n) { return n != 0 && is_even(n - 1); }
static uint64_t power(uint64_t base, unsigned n) { return n == 0 ? 1 : power(base * base, n / 2) * (n & 1 ? base : 1); }

static void count_down(unsigned *calls, unsigned *also, unsigned n) {
  ++*calls;
  *also *= 2;
  if (n > 0) count_down(calls, also, n - 1);
}

unsigned recursion(unsigned x) {
  unsigned calls = 0;
  count_down(&calls, &calls, x % 4);
  return is_even(x % 50) + (power(3, x % 64) >> 20) + calls;
}

unsigned built_ins(unsigned x) {
  assert(x % 7 < 7);
  return __builtin_popcount(x) + 40 * __builtin_clz(x | 1) + 1600 * __builtin_ctz(x | 1u << 31) +
         __builtin_bswap32(x) + (__builtin_bswap64(x) >> 33) + abs((short)x) + __builtin_expect(x == 1, 0) + (CHAR_MIN < 0);
}

// More values are live at once than there are registers.
unsigned spills(unsigned x) {
#define FOUR(do, n) do(n##0) do(n##1) do(n##2) do(n##3)
#define ALL(do) FOUR(do, 1) FOUR(do, 2) FOUR(do, 3) FOUR(do, 4) FOUR(do, 5) FOUR(do, 6) FOUR(do, 7) FOUR(do, 8)
#define DECLARE(n) unsigned v##n = x * n;
#define ROTATE(n) old = v##n, v##n = last, last = old;
#define ADD(n) last = last * 3 + v##n;
  ALL(DECLARE)
  unsigned last = 1, old, cells[4] = {0};
  for (unsigned i = 0; i < x % 4; i++) {
    ALL(ROTATE)
    cells[i] = last;
  }
  ALL(ADD)
  return last + cells[1];
}

unsigned large_frame(unsigned x) {
  unsigned char first[70000], second[70000];
  first[x % 70000] = 3;
  second[69999] = 4;
  second[x % 2] = 5;
  return first[x % 70000] + second[69999];
}
