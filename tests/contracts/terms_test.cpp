// The meaning of ACSL's terms, labels and definitions, and the errors where they have none.
#include "tests/contracts/compiling.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

std::string asserting(const std::string& claim, const std::string& before = {}) {
  return compiling(before + "\nvoid f(void) { /*@ assert " + claim + "; */ }");
}

}  // namespace

TEST_CASE("a closed claim holds, and its negation does not") {
  const std::string before = R"(const short table[2][2] = {{1, -2}, {3, 4}}; int limit = 5;
    /*@ axiomatic Sizes { logic integer size(integer a) = size(a, 1);
                          logic integer size(integer a, integer b) = a * b; } */)";
  for (const char* claim :
       {"-7 / 2 == -3 && 7 / -2 == -3 && -7 / -2 == 3 && -7 % 2 == -1 && 7 % -2 == 1",
        R"(\let x = 3; \let y = x + 1; x * y == 12)", R"(\abs(-3) == \max(\min(3, 4), 2))",
        "1 < 2 ^^ 2 < 1", "(_Bool)256 == 1", "size(6) == size(2, 3)",
        "table[0][1] == -2 && limit == 5", "∃ ℤ k; 0 ≤ k < 2 ∧ table[k][1] ≡ 4"}) {
    CAPTURE(claim);
    CHECK(asserting(claim, before) == "accepted");
    CHECK_SAYS(asserting("!(" + std::string(claim) + ")", before), "rejected: t.c:4:");
  }
}

TEST_CASE("memory at a label is what it was there, on whichever way the code came") {
  const std::string source = R"(/*@ requires \valid(p) && 0 <= *p < 9; ensures *p >= 3; */
    void f(int *p, int c) { if (c) *p += 1; else *p += 2;
    middle: *p += 2;
    /*@ assert *p == \at(*p, middle) + 2; */ })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "middle) + 2", "middle)")), "rejected: t.c:4:");
  CHECK_SAYS(compiling(replaced(source, "middle)", "later)")), "must be a label before here");
  CHECK_SAYS(compiling(replaced(source, "middle)", "LoopEntry)")), "must be that of a loop");
  CHECK_SAYS(compiling(R"(/*@ requires \valid(p); */ void f(int *p, int c) {
    if (c) { inside: *p = 1; } /*@ assert *p == \at(*p, inside); */ })"),
             "a label that some way here does not pass");
}

TEST_CASE("`LoopEntry` belongs to the innermost loop around it") {
  const std::string source = R"(void f(void) { int x = 0;
    /*@ loop invariant 0 <= i <= 3 && x == i; */
    for (int i = 0; i < 3; i++) { x++;
      /*@ loop invariant \at(x, LoopEntry) == i + 1; */ for (int j = 0; j < 3; j++) {}
      /*@ assert \at(x, LoopEntry) == 0 && \at(x, LoopCurrent) == i; */ } })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "LoopEntry) == 0", "LoopEntry) == x")), "rejected: t.c:5:");
}

TEST_CASE("a host is not asked to read the module's memory") {
  const std::string source = "int count; /*@ requires count < 9; */ void f(void) { count++; }";
  CHECK_SAYS(compiling(source), "rejected: t.c:1:25: a host could not decide this `requires`");
  CHECK(compiling(replaced(source, "void f", "static void f") +
                  " void g(void) { count = 0; f(); }") == "accepted");
}

TEST_CASE("definitions that call one another must be well founded together") {
  const std::string definitions = R"(/*@ logic integer up(integer n) = n <= 0 ? 0 : down(n) + 2;
    logic integer down(integer n) = n <= 0 ? 0 : up(n - 1) - 1; */)";
  CHECK(asserting("up(3) == 3", definitions) == "accepted");
  CHECK_SAYS(asserting("up(3) == 4", definitions), "rejected: t.c:3:");
  CHECK_SAYS(asserting("1", replaced(definitions, "up(n - 1)", "up(n)")),
             "rejected: t.c:1:19: `up` is not well founded");
  CHECK_SAYS(
      asserting("1",
                R"(/*@ predicate p(integer n) = \forall integer k; 0 <= k <= n ==> !p(k); */)"),
      "`p` is not well founded");
}
