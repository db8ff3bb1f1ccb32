// What a caller may rely on, of a helper, an import and a host function.
#include "tests/contracts/compiling.hpp"

using namespace fpcc;
using namespace fpcc::test;

TEST_CASE("a caller knows a callee's contract and no more") {
  const std::string source =
      R"(/*@ assigns \nothing; ensures \result >= 0; */ static int one(void) { return 1; }
    /*@ ensures \result >= 0; */ int f(void) { return one(); })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, ">= 0; */ int f", "== 1; */ int f")), "rejected: t.c:2:");
}

TEST_CASE("`assigns` covers static variables and what callees assign") {
  const std::string source = R"(int count;
    /*@ assigns count; */ static void reset(void) { count = 0; }
    /*@ assigns count; */ void f(void) { reset(); })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "count; */ void f", "\\nothing; */ void f")),
             "rejected: t.c:3:");
  CHECK_SAYS(compiling(replaced(source, "count; */ static", "\\nothing; */ static")),
             "rejected: t.c:2:");
}

TEST_CASE("a callee with no `assigns` is called by contract too") {
  const std::string source = R"(/*@ ensures \result >= 0; */ static int one(void) { return 1; }
    /*@ ensures \result >= 0; */ int f(void) { return one(); })";
  CHECK(compiling(source) == "accepted");
  const std::string refusal = compiling(replaced(source, ">= 0; */ int f", "== 1; */ int f"));
  CHECK_SAYS(refusal, "rejected: t.c:2:");
  CHECK_SAYS(refusal, "of a call of `one`, only its contract is known");
}

TEST_CASE("what a callee with no `assigns` writes counts against its caller's") {
  const std::string source = R"(int a, b;
    /*@ requires \valid(p) && \valid(q); ensures *p == 0; */
    static void clear(int *p, int *q) { a = 1; *p = 0; }
    /*@ requires \valid(p) && \valid(q); assigns a, *p; ensures b == \old(b) && *q == \old(*q); */
    void f(int *p, int *q) { clear(p, q); }
    void g(void) { b = 1; })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "a = 1;", "b = 1;")), "rejected: t.c:5:");
  CHECK_SAYS(compiling(replaced(source, "a = 1;", "*q = 1;")), "rejected: t.c:5:");
}

TEST_CASE("the `assigns` of a behavior counts where it applies") {
  const std::string source = R"(/*@ requires \valid(p);
    behavior on: assumes c != 0; assigns *p;
    behavior off: assumes c == 0; assigns \nothing; */
    static void clear(int *p, int c) { if (c) *p = 0; }
    /*@ requires \valid(p); assigns \nothing; */ void f(int *p) { clear(p, 0); })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "clear(p, 0)", "clear(p, 1)")), "rejected: t.c:5:");
}

TEST_CASE("two pointers that may be equal need no `\\separated`, unless they overlap in part") {
  const std::string source = R"(/*@ requires \valid(p) && \valid(q);
    assigns *p, *q; ensures *p == \old(*q) && *q == \old(*p); */
    static void swap(int *p, int *q) { int t = *p; *p = *q; *q = t; }
    /*@ requires \valid(a + (0 .. 1)) && 0 <= i <= 1; */ void f(int *a, int i) { swap(a, a + i); })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "a + i)", "(int *)((char *)a + i))")), "rejected: t.c:2:");
}

TEST_CASE("a struct that is passed or returned has members in a contract") {
  const std::string source = R"(struct pair { int x; short y; };
    /*@ requires p.x < 9; ensures \result.x == p.x + 1 && \result.y == p.y; */
    static struct pair step(struct pair p) { p.x++; return p; }
    /*@ requires p.x == 1; ensures \result.x == 2 && \result != p; */
    struct pair f(struct pair p) { return step(p); })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "p.x++;", "p.x++; p.y = 0;")), "rejected: t.c:2:");
  CHECK_SAYS(compiling(replaced(source, "!= p;", "== p;")), "rejected: t.c:4:");
}

TEST_CASE("a static variable can give the length of a helper's buffer") {
  const std::string source = R"(int n;
    /*@ requires n > 0 && \valid(a + (0 .. n-1)); assigns a[n-1]; ensures a[\old(n) - 1] == 0; */
    static void end(int *a) { a[n - 1] = 0; }
    /*@ ensures \result == 0; */ int f(void) { int b[4]; n = 4; end(b); return b[3]; })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "n = 4", "n = 5")), "rejected: t.c:4:");
}

TEST_CASE("an import can be called under total") {
  const std::string source =
      R"(/*@ requires 0 <= x <= 99; ensures \result == 2 * x; */ int twice(int x);
    /*@ requires 0 <= x <= 9; ensures \result == 4 * x; */
    int f(int x) { return twice(twice(x)); })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "x <= 9;", "x <= 60;")), "rejected: t.c:3:");
  CHECK_SAYS(
      compiling("int g; /*@ ensures g == 0; */ void other(void); void f(void) { g = 1; other(); }"),
      "the contract of an import cannot name `g`");
}

TEST_CASE("a host function's contract follows from the policy's, and it may always stop the call") {
  const std::string policy =
      "read arguments stack  write arguments stack\nhost fill(r0 out: u8[n], r1 n: u32)\n";
  const std::string source = R"(/*@ assigns out[0 .. n-1]; */ void fill(char *out, unsigned n);
    /*@ requires \valid(b + (0 .. 3)); */ void f(char *b) { fill(b, 4); })";
  CHECK(compiling(source, policy) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "n-1", "n-2"), policy),
             "the `assigns` of `fill` does not list");
  CHECK_SAYS(compiling(source, policy + "always returns"),
             "rejected: t.c:2:61: `fill(b, 4)` calls a host function");
  CHECK_SAYS(compiling("void beep(void); void f(void) { beep(); }"),
             "a call that must return can use no host function");
}
