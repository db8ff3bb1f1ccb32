// Sources that cannot be used, and sources that are refused: each with its place and its cause.
#include "tests/support/c_sources.hpp"

namespace fpcc::testing {
namespace {

struct Case {
  std::string source;
  std::vector<std::string> message;  // its parts, in order
};

void check_errors(Failure failure, const std::vector<Case>& cases) {
  for (const Case& each : cases) {
    const std::string& source = each.source;
    const Error error = error_of({"t.c", source}, {.hosts = choose_policy("console").hosts});
    const std::string message = error.what();
    CAPTURE(source);
    CAPTURE(message);
    CHECK(error.failure == failure);
    std::size_t at = 0;
    for (const std::string& part : each.message) {
      at = message.find(part, at);
      CHECK_MESSAGE(at != std::string::npos, part);
    }
  }
}

const std::string with_buffer =
    "/*@ requires \\valid(p + (0 .. n-1)); */\nint f(int *p, unsigned n) {\n";

}  // namespace

TEST_CASE("an unsupported construct is named, with its line") {
  check_errors(
      Failure::unusable,
      {{"int f(int x) {\n  return x * 1.5; }",
        {"t.c:2:10: floating point is not supported\n", "\n           ^"}},
       {"\nfloat f(void) { return 0; }", {"t.c:2:7: floating point"}},
       {"union u { int a; char b; };\nint f(void) { union u v = {1}; return v.b; }",
        {"t.c:2:", "unions are not supported"}},
       {"#include <stdarg.h>\nint f(int n, ...) { return n; }",
        {"t.c:2:5:", "variable arguments (varargs)"}},
       {"#include <stdlib.h>\nint f(void) { return *(int *)malloc(4); }",
        {"t.c:2:30:", "dynamic allocation with `malloc`"}},
       {"static int g(void) { return 1; }\nint f(void) { int (*h)(void) = g; return h(); }",
        {"t.c:2:", "function pointers"}},
       {"int f(int n) { int a[n]; return sizeof a; }", {"variable-length arrays"}},
       {"void f(void) { __asm__(\"nop\"); }", {"inline assembly"}},
       {"int f(void) { __int128 x = 1; return x; }", {"t.c:1:", "__int128"}},
       {"int f(void) { return L\"a\"[0]; }", {"wide string literals"}},
       {"extern int x;\nint f(void) { return x; }",
        {"t.c:1:12: `x` is declared `extern` and not defined"}},
       {"int g(int);\nint f(void) { return g(1); }",
        {"t.c:2:22: `g` is not defined", "no host function"}},
       {"int clock(int);\nint f(void) { return clock(1); }",
        {"t.c:1:5:", "does not match", "clock()"}}});
}

TEST_CASE("a wrong source gets clang's first error") {
  check_errors(
      Failure::unusable,
      {{"int f(void) { return x; }", {"t.c:1:22: use of undeclared identifier 'x'"}},
       {"#include <stdio.h>\n", {"t.c:1:10: 'stdio.h' file not found"}},
       {"int f(void) { return g(); }", {"undeclared function 'g'"}},
       {"", {"there is no entry point"}},
       {"static int f(void) { return 0; }", {"there is no entry point"}},
       {"int f(void) { char big[1 << 30]; return big[0]; }", {"more than 128 MiB"}},
       {"int f(int x) { return " + std::string(1500, '!') + "x; }", {"nested more than 1000 deep"}},
       {"int f(void) { return \x1b[2J; }", {"t.c:1:22:", "\\x1b"}}});
}

TEST_CASE("no annotation is ignored") {
  const auto contract = [](const std::string& text) {
    return "/*@ " + text + " */\nint f(int *p, int n) { return n; }";
  };
  check_errors(
      Failure::unusable,
      {{contract("requires m > 0;"), {"t.c:1:14: `m` is not declared"}},
       {contract("requires n > 0"), {"expected `;`, but found the end"}},
       {contract("allocates p;"), {"t.c:1:5: ACSL's `allocates` is not supported"}},
       {contract("axiom a: 1 == 2;"), {"`axiom`"}},
       {contract("requires \\fresh(p, 4);"), {"`\\fresh` is not supported"}},
       {contract("requires \\valid(n);"), {"a pointer is needed"}},
       {contract("requires \\result > 0;"), {"`\\result` belongs in the `ensures`"}},
       {contract("requires n > 0 || \\valid(p);"), {"`\\valid` can stand only"}},
       {contract("requires \\forall integer k; k < n ==> p[k] > 0;"), {"needs both bounds"}},
       {contract("requires n < 99999999999999999999;"), {"not an integer below 2^63"}},
       {contract("requires " + std::string(5000, '(')), {"too long"}},
       {contract("assert n > 0;"), {"belongs inside a function"}},
       {"int f(int n) { /*@ loop invariant n > 0; */ return n; }", {"directly before its loop"}},
       {"int f(int n) { return n /*@ assert n > 0; */ + 1; }",
        {"stands before no function or statement"}},
       {"/*@ requires 1; */ int x;\nint f(void) { return x; }",
        {"t.c:1:1:", "stands before no function"}}});
}

TEST_CASE("unsafe code is refused with arguments that show it") {
  check_errors(
      Failure::rejected,
      {{with_buffer + "  return p[n]; }",
        {"t.c:3:10: `p[n]` can read outside `p`\n    return p[n]; }\n           ^~~~",
         "confirmed by running f(p = [], n = 0)"}},
       {with_buffer + "  for (unsigned i = 0; i <= n; i++) p[i] = 0; }",
        {"`p[i]` can write outside `p`", "it needs `i < n`, but n = 0, i = 0"}},
       {"int f(int i) { int a[4] = {0}; return i < 4 ? a[i] : 0; }",
        {"`a[i]` can read outside `a`", "it needs `0 <= i`, but i = -"}},
       {"int f(unsigned x) { char a[4] = {0}; return x == 0xdeadbeef ? a[4] : 0; }",
        {"f(x = 3735928559)"}},
       {"struct s { char a[4]; int b; };\nint f(unsigned i) { struct s v = {0}; return i < 8 ? "
        "v.a[i] : 0; }",
        {"outside `v.a`", "i = 4"}},
       {"int f(unsigned i) { int m[3][3] = {0}; return i < 4 ? m[0][i] : 0; }",
        {"outside `m[0]`", "i = 3"}},
       {"int f(void) { int a = 1, b = 2; return (&a)[1] + b; }", {"outside `a`"}},
       {"/*@ requires \\valid_read(p); */ void f(int *p) { *p = 1; }",
        {"can write `p`, which is read-only"}},
       {"void f(void) { char *s = \"abc\"; s[0] = 1; }", {"which is read-only"}},
       {"static int *g(void) { int x = 1; return &x; }\nint f(void) { return *g(); }",
        {"t.c:2:", "`x`, whose lifetime has ended"}},
       {"int f(int c) { int x = 1, *p = c ? &x : 0; return *p; }",
        {"`*p` can read outside", "f(c = 0)"}},
       {"int f(unsigned a) { return *(int *)a; }", {"origin is not known"}},
       {"int f(int *p) { return *p; }", {"`p` has no length", "\\valid(p"}},
       {"static int at(int *p, unsigned i) { return p[i]; }\n" + with_buffer +
            "  return at(p, n); }",
        {"t.c:1:44:", "in `at(p, n)` at t.c:4:10"}},
       {"#include <string.h>\n" + with_buffer + "  memset(p, 1, 4 * n + 1); }",
        {"t.c:4:3: `memset(p, 1, 4 * n + 1)` can write outside `p`"}},
       {"unsigned write_bytes(const void *, unsigned);\nvoid f(void) { write_bytes(\"abc\", 5); }",
        {"passed to `write_bytes` can be outside"}},
       {"unsigned random(unsigned);\nunsigned f(unsigned n) { return random(n); }",
        {"the `requires` of `random` can be false", "f(n = 0)"}}});
}

TEST_CASE("assertions and contracts are obligations") {
  check_errors(
      Failure::rejected,
      {{"#include <assert.h>\nint f(int x) { assert(x != 1234); return x; }",
        {"t.c:2:16: `assert(x != 1234)` can be false", "f(x = 1234)"}},
       {"int f(unsigned x) { x %= 10; //@ assert x < 9;\n return x; }",
        {"t.c:1:41: `x < 9` can be false"}},
       {"/*@ ensures \\result >= 0; */ int f(int x) { return x; }",
        {"the `ensures` of `f` can be false"}},
       {"/*@ requires x > 0; */ static int g(int x) { return x; }\nint f(int x) { return g(x); }",
        {"the `requires` of `g`", "in `g(x)` at t.c:2:23"}},
       {with_buffer + "//@ loop invariant i < n;\nfor (unsigned i = 0; i < n; i++) p[i] = 0; }",
        {"t.c:3:20: the loop invariant `i < n` can be false"}}});
}

TEST_CASE("safe code that cannot be proved is told what is missing") {
  check_errors(
      Failure::rejected,
      {{"int f(unsigned n) { int a[10] = {0}; unsigned i = 1;\n while (n--) i = i * 3 % 26;\n "
        "return a[i]; }",
        {"t.c:3:9: cannot prove that `a[i]` lies inside `a`", "it needs `i <= 9`",
         "the loop at line 2", "loop invariant", "--bounds-checks"}},
       {"int f(unsigned n) { int a[8]; for (int i = 0; i < 8; i++) a[i] = 7 - i;\n return a[a[n % "
        "8]]; }",
        {"cannot prove that `a[a[n % 8]]`", "depends on `a[n % 8]`, which is read from memory"}}});
}

}  // namespace fpcc::testing
