// Constructs that the random programs do not reach, stops, host functions and inserted checks.
#include "tests/support/c_sources.hpp"

namespace fpcc::testing {
namespace {

Ending ending_of(const std::string& text, std::int64_t a, std::int64_t b) {
  Sandbox sandbox(loaded(certified({"t.c", text})));
  return sandbox.function()(a, b).ending;
}

}  // namespace

TEST_CASE("every construct gives what gcc gives") {
  const std::string path = FPCC_SOURCE_DIR "/tests/c_language/constructs.c";
  const std::string text = read_file(path, 1 << 20);
  const Native native(text);
  Sandbox sandbox(loaded(certified({path, text})));
  REQUIRE(sandbox.executable().module().entries.size() >= 10);
  for (const Entry& entry : sandbox.executable().module().entries) {
    CAPTURE(entry.signature.name);
    for (const unsigned x : {0U, 1U, 2U, 3U, 7U, 100U, 0x80000000U, 0xfffffffbU}) {
      CAPTURE(x);
      const Result result = sandbox.function(entry.signature.name)(x);
      CHECK(result.returned());
      CHECK(result.value == static_cast<Word>(native(entry.signature.name, {x})));
    }
  }
}

TEST_CASE("what C leaves undefined is a stop") {
  CHECK(ending_of("int f(int a, int b) { return a + b; }", INT32_MAX, 1) == Ending::overflow);
  CHECK(ending_of("int f(int a, int b) { return a * b; }", 1 << 16, 1 << 15) == Ending::overflow);
  CHECK(ending_of("int f(int a, int b) { return a / b; }", INT32_MIN, -1) == Ending::overflow);
  CHECK(ending_of("int f(int a, int b) { return a % b; }", 1, 0) == Ending::division_by_zero);
  CHECK(ending_of("int f(int a, int b) { return 5ull * a / b; }", -1, 0) ==
        Ending::division_by_zero);
  CHECK(ending_of("int f(int a, int b) { return a >> b; }", 1, 32) == Ending::trap);
  CHECK(ending_of("int f(int a, int b) { return 1ll << b != a; }", 1, -1) == Ending::trap);
  const std::string wide = "int f(int a, int b) { return (1ll << 62) * a + b < 0; }";
  CHECK(ending_of(wide, 2, 0) == Ending::overflow);
  CHECK(ending_of(wide, -2, -1) == Ending::overflow);
  CHECK(ending_of(wide, -2, 0) == Ending::returned);
  CHECK(ending_of("int f(int a, int b) { return a == b ? f(a, b) + 1 : 0; }", 1, 1) ==
        Ending::trap);
}

TEST_CASE("an operation that is moved out of a loop does not stop a loop that never runs") {
  CHECK(ending_of("int f(int a, int b) { int s = 0; while (b-- > 0) s ^= a * a; return s; }",
                  INT32_MAX, 0) == Ending::returned);
}

TEST_CASE("an uninitialised local holds nothing from the host") {
  Sandbox sandbox(
      loaded(certified({"t.c", "int f(unsigned i) { int x, a[64]; return x | a[i % 64]; }"})));
  for (unsigned i = 0; i < 64; ++i) CHECK(sandbox.function()(i).value == 0);
}

TEST_CASE("an entry point's signature follows its type and contract") {
  const c::Compiled compiled = certified({"t.c",
                                          R"(
    #define ROWS(n) (2 * (n))
    struct pair { short x, y; };
    /*@ requires \valid(p + (0 .. ROWS(count) - LESS)); */
    long long f(struct pair *p, unsigned char n, _Bool, long long wide, struct pair by_value);
    long long f(struct pair *p, unsigned char count, _Bool flag, long long wide, struct pair v) { return wide + v.y; })",
                                          {"LESS=1", "count=n"}});
  Sandbox sandbox(loaded(compiled));
  std::array<std::int16_t, 4> pairs{};
  CHECK(sandbox.function()(pairs, 1, 1, 5, -1, 0, -7).value == 0xfffffffe);
  CHECK(sandbox.number_result(1) == -2);
  CHECK_THROWS_AS(sandbox.function()(pairs, 2, 1, 0, 0, 0, 0), Error);
  CHECK_THROWS_AS(sandbox.function()(pairs, 1, 2, 0, 0, 0, 0), Error);
}

TEST_CASE("host functions are called under the policy's contracts") {
  const c::Compiled compiled = certified({"t.c", R"(
    unsigned random(unsigned bound), write_bytes(const char *, unsigned);
    void random_bytes(void *, unsigned);
    int f(void) {
      static const char faces[] = "123456";
      unsigned char noise = 1;
      random_bytes(&noise, 1);
      return write_bytes(faces + random(6), 1) + noise;
    })"},
                                         {}, "console");
  int writes = 0;
  Sandbox sandbox(
      loaded(compiled, Engine::jit, "console"), {},
      {{"random", [](const HostCall&) { return 5; }},
       {"random_bytes", [](const HostCall& call) { return call.writable_bytes(0)[0] = 40; }},
       {"write_bytes",
        [&](const HostCall& call) { return writes += call.bytes(0)[0] == '6' ? 1 : 0; }}});
  CHECK(sandbox.function()().value == 41);
}

TEST_CASE("checks are inserted only where no proof is found, and only on request") {
  const c::SourceFile source{"t.c", R"(/*@ requires \valid(next + (0 .. n-1)); */
    int f(int *next, int n, int steps) {
      int at = 0;
      for (int i = 0; i < n; i++) next[i]--;
      while (steps-- > 0) at = next[at]++;
      return at;
    })"};
  CHECK(error_of(source).failure == Failure::rejected);
  const c::Compiled compiled = certified(source, {.inserts_checks = true});
  CHECK(compiled.inserted_checks == std::vector<std::string>{"t.c:5:32: `next[at]`"});
  Sandbox sandbox(loaded(compiled, Engine::jit));
  for (const std::int32_t second : {3, 4, 0, 0x40000001}) {
    std::array<std::int32_t, 3> next{2, second, 8};
    const Result result = sandbox.function()(next, 3, 3);
    CHECK(result.ending == (second == 3 ? Ending::returned : Ending::trap));
    CHECK(result.value == (second == 3 ? 7 : 0));
  }
  CHECK(error_of({"t.c", "#include <assert.h>\nvoid f(int x) { assert(x); }"},
                 {.inserts_checks = true})
            .failure == Failure::rejected);
}

TEST_CASE("faulty programs certify with inserted checks") {
  for (const char* name : {"decimal", "double_buffer", "find_field", "quicksort", "substring",
                           "transpose", "day_name"}) {
    const std::string path = FPCC_SOURCE_DIR "/tests/c_programs/cases/" + std::string(name) + ".c";
    CAPTURE(path);
    CHECK_FALSE(certified({path, read_file(path, 1 << 20), {"FAULT"}}, {.inserts_checks = true})
                    .inserted_checks.empty());
  }
}

TEST_CASE("the same source gives the same bytes") {
  const std::string text =
      read_file(FPCC_SOURCE_DIR "/tests/c_programs/cases/stack_machine.c", 1 << 20);
  const std::string first = certified({"t.c", text}).binary;
  certified({"other.c", "int f(int x) { return x; }"});
  CHECK(certified({"t.c", text}).binary == first);
}

}  // namespace fpcc::testing
