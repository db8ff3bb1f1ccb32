// The evaluator's logic functions, existentials and earlier memory.
#include <doctest/doctest.h>

#include "consumer/reader/policy_text.hpp"
#include "tests/boundary/guest.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const std::string functions = R"(
  .function count(n) decreases n = if n <= 0 then 0 else count(n - 1) + 1
  .function fib(n) decreases n = if n <= 1 then n else fib(n - 1) + fib(n - 2)
  .function stuck(n) decreases n = 1 + stuck(n)
  .function down(n) decreases n = 1 + down(n - 1)
  .function minus(x, y) decreases 0 = x - y
  .function sum(a: u8[], n) decreases n = if n <= 0 then 0 else sum(a, n - 1) + count(a[n - 1])
)";

std::string calling(const std::string& condition) {
  Guest guest(functions + returning("(r0 p: const u8[3]) requires " + condition));
  try {
    guest.enter({guest.buffer("abc")});
    return "true";
  } catch (const Error& error) {
    const std::string message = error.what();
    return message.find("which is false") != std::string::npos ? "false" : "doubt";
  }
}

struct Adder : Host {
  explicit Adder(int given) : amount(given) {}
  HostAnswer answer(Word /*import*/, const HostCall& call) override {
    call.writable_bytes(0)[0] = static_cast<std::uint8_t>(call.bytes(0)[0] + amount);
    return 0;
  }
  int amount;
};

}  // namespace

TEST_CASE("functions are evaluated exactly, however deep they go") {
  CHECK(calling("count(200000) == 200000") == "true");
  CHECK(calling("fib(90) == 2880067194370816120") == "true");
  CHECK(calling("fib(10) == 54") == "false");
  CHECK(calling("minus(9, minus(5, 1)) == 5") == "true");
  CHECK(calling("sum(p, 3) == 97 + 98 + 99") == "true");
}

TEST_CASE("a call whose measure does not fall, or is negative, is 0") {
  CHECK(calling("stuck(5) == 1") == "true");
  CHECK(calling("down(2) == 3") == "true");
}

TEST_CASE("what cannot be evaluated is a doubt") {
  CHECK(calling("sum(p, 4) >= 0") == "doubt");
  CHECK(calling("fib(200) > 0") == "doubt");
  CHECK(calling("count(4000000000) > 0") == "doubt");
  CHECK(calling("exists k in 0 .. 4: p[k] == 0") == "doubt");
}

TEST_CASE("the calls that are remembered are limited in size as well as in number") {
  std::string parameters;
  std::string zeros;
  for (int i = 0; i < 15; ++i) {
    parameters += ", x" + std::to_string(i);
    zeros += ", 0";
  }
  const Policy policy = read_policy(
      "test", "function wide(n" + parameters + ") decreases n = wide(n - 1" + parameters +
                  ")\ndemand f(r0 n: u32) requires wide(n" + zeros + ") == 0");
  const GuestMemory memory;
  Evaluator shallow(policy.demands[0], {1000}, memory, Limits{}.evaluation);
  CHECK(shallow.precondition() == Truth::yes);
  Evaluator deep(policy.demands[0], {500'000}, memory, Limits{}.evaluation);
  CHECK(deep.precondition() == Truth::doubt);
  CHECK_HAS(deep.doubt(), "four million arguments");
}

TEST_CASE("an existential stops at its first example, and an `if` takes one branch") {
  CHECK(calling("exists k in 0 .. 9: p[k] == 98") == "true");
  CHECK(calling("exists k in 0 .. 3: p[k] == 0") == "false");
  CHECK(calling("exists k in 3 .. 3: true") == "false");
  CHECK(calling("(if p[0] < 97 then p[9] else 4) == 4") == "true");
}

TEST_CASE("a host function's answer is checked against its buffers as they were") {
  const Policy policy =
      read_policy("test", choose_policy("sandbox").text +
                              "host bump(r0 b: u8[1]) ensures b[0] == old(b[0]) + 1");
  for (const int amount : {0, 1, 2}) {
    Guest guest(".entry f(r0 b: u8[1])\n HOST bump\n RET\n", policy);
    guest.enter({guest.buffer("a")});
    Adder host(amount);
    HostGate gate(guest.boundary, host);
    CHECK((guest.boundary.run_checked(&gate, 100).ending == Ending::returned) == (amount == 1));
  }
}
