// Calls through the C++ API, on both engines.
#include "consumer/sandbox/sandbox.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>
#include <thread>

#include "consumer/reader/binary.hpp"
#include "producer/program/binary_writer.hpp"
#include "tests/support/guests.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

// The rest of the test case runs once for each engine.
Engine each_engine() {
  Engine engine = Engine::jit;
  SUBCASE("jit") {}
  SUBCASE("step") { engine = Engine::step; }
  return engine;
}

Executable loaded(const std::string& binary, const char* policy, Engine engine = each_engine()) {
  static Loader loader;
  return {binary, choose_policy(policy), {.engine = engine, .loader = &loader}};
}

HostFunctions console_with(const std::string& name, const HostFunction& function) {
  HostFunctions functions{{name, function}};
  for (const Signature& other : choose_policy("console").hosts)
    functions.emplace(other.name, [](const HostCall&) { return 0; });
  return functions;
}

}  // namespace

TEST_CASE("only a binary whose proof holds becomes an Executable") {
  Binary binary = read_binary(toolbox());
  binary.module.segments[0].words[0] = 0;
  CHECK_FAILS(rejected, loaded(write_binary(binary), "sandbox", Engine::jit), "does not show");
  CHECK_FAILS(malformed, loaded("text", "sandbox", Engine::jit), "not an fpcc binary");
  CHECK_FAILS(rejected, loaded(talker(), "sandbox", Engine::jit), "does not offer it");
}

TEST_CASE("calls take and give typed values") {
  Sandbox sandbox(loaded(toolbox(), "sandbox"));
  const Function& divide = sandbox.function("divide");
  const Result result = divide(-7, 2);
  CHECK(result.returned());
  CHECK(result.value == -3);
  CHECK(result.steps == 3);
  CHECK(sandbox.number_result(1) == -1);
  CHECK(divide.call(std::vector<Argument>{9, 4}).value == 2);
  CHECK_FAILS(unusable, sandbox.number_result(2), "no result at position 2");
  CHECK_FAILS(unusable, sandbox.structured_result(), "plain number");
  CHECK_FAILS(refused, divide(0x80000000, 1), "outside i32");
  CHECK_FAILS(unusable, sandbox.number_result(), "did not return");
  CHECK_FAILS(unusable, divide(1), "takes 2 arguments");
  CHECK_FAILS(unusable, sandbox.function(), "one must be named: empty, divide");
  CHECK_FAILS(unusable, sandbox.function("absent"), "no entry point absent");
}

TEST_CASE("a stop resets the data, and the sandbox goes on") {
  Sandbox sandbox(loaded(toolbox(), "sandbox"), {.fuel = 1000});
  const Function& count = sandbox.function("count");
  CHECK(count(0).value == 101);
  CHECK(count(0).value == 102);
  CHECK(count(1) == Outcome{Ending::trap, 7, 6});
  CHECK_FAILS(unusable, sandbox.number_result(), "did not return");
  CHECK(count(0).value == 101);
  CHECK(sandbox.function("spin")() == Outcome{Ending::out_of_fuel, 0, 1000});
  CHECK(count(0).value == 101);
  CHECK(sandbox.function("divide")(INT32_MIN, -1).ending == Ending::overflow);
  CHECK_HAS(sandbox.describe(sandbox.function("divide")(1, 0)), "division by zero");
  sandbox.set_fuel(2);
  CHECK(count(0).ending == Ending::out_of_fuel);
}

TEST_CASE("sandboxes share nothing, and a reset forgets everything") {
  const Executable executable = loaded(toolbox(), "sandbox");
  Sandbox sandbox(executable);
  Sandbox other(executable);
  for (const char* name : {"swap_stack", "swap_heap", "swap_register"}) {
    CAPTURE(name);
    const Function& swap = sandbox.function(name);
    CHECK(swap(5).value == 0);
    CHECK(other.function(name)(6).value == 0);
    CHECK(swap(7).value == 5);
    sandbox.reset();
    CHECK(swap(0).value == 0);
  }
  const auto bytes = sandbox.allocate(3);
  bytes[2] = 9;
  sandbox.function("count")(0);
  sandbox.reset();
  CHECK(sandbox.function("last")(bytes, 3).value == 0);
  CHECK(sandbox.function("count")(0).value == 101);
}

TEST_CASE("buffers in the sandbox are used in place, and others are copied") {
  Sandbox sandbox(loaded(toolbox(), "sandbox"));
  const Function& negate = sandbox.function("negate");
  const auto inside = sandbox.allocate<std::int16_t>(4);
  inside[2] = 5;
  inside[3] = -6;
  CHECK(negate(inside, inside.subspan(2)).returned());
  CHECK(std::ranges::equal(inside, std::array{-5, 6, 5, -6}));
  CHECK_FAILS(refused, negate(inside, inside.subspan(1)), "overlaps");
  CHECK_FAILS(refused, negate(inside, inside.subspan(3)), "has 2 bytes");

  std::vector<std::int16_t> outside{0, 0, 77};
  const std::array<std::int16_t, 2> fixed{1, 2};
  CHECK(negate(outside, fixed).returned());
  CHECK(outside == std::vector<std::int16_t>{-1, -2, 77});
  CHECK(inside[0] == -5);
  CHECK_FAILS(unusable, negate(fixed, outside), "writable");
  CHECK(sandbox.function("last")(std::string_view("abc"), 2).value == 'b');
  CHECK_FAILS(refused, sandbox.function("last")(std::string_view(), 0), "requires 0 < n");

  CHECK(std::ranges::count(sandbox.allocate(64), 0) == 64);
  CHECK_FAILS(refused, sandbox.allocate<std::uint32_t>(SIZE_MAX / 4 + 2), "at most");
  sandbox.free_buffers();
  CHECK(sandbox.allocate<std::int16_t>(1).data() == inside.data());
}

TEST_CASE("a million elements are reversed, and a full heap is a clean stop") {
  const Executable executable = loaded(certified("samples/list_reverse.s"), "sandbox");
  std::vector<Word> numbers(executable.engine() == Engine::jit ? 1'000'000 : 1000);
  std::iota(numbers.begin(), numbers.end(), 0);
  Sandbox sandbox(executable);
  REQUIRE(sandbox.function()(Value::list(numbers)).returned());
  std::ranges::reverse(numbers);
  CHECK(std::ranges::equal(sandbox.structured_result().numbers(), numbers));

  Sandbox small(executable, {.heap = 16 * numbers.size()});
  CHECK(small.function()(Value::list(numbers)).ending == Ending::overflow);
  REQUIRE(small.function()(Value::list(std::vector<Word>{1, 2})).returned());
  CHECK(small.structured_result().numbers() == std::vector<Word>{2, 1});
}

TEST_CASE("code that may touch any address never runs natively") {
  const std::string& binary = certified("samples/list_reverse.s", "basic");
  CHECK(loaded(binary, "basic", Engine::jit).engine() == Engine::step);
  CHECK_FAILS(rejected, loaded(binary, "sandbox", Engine::jit), "does not show");
}

TEST_CASE("one executable serves many threads") {
  const Executable executable = loaded(toolbox(), "sandbox");
  std::array<std::int64_t, 4> counts{};
  {
    std::vector<std::jthread> threads;
    for (std::int64_t& count : counts)
      threads.emplace_back([&] {
        Sandbox sandbox(executable);
        for (int i = 0; i < 2000; ++i) count = sandbox.function("count")(0).value;
      });
  }
  CHECK(std::ranges::count(counts, 2100) == 4);
}

TEST_CASE("host functions are bound by name and held to their contracts") {
  const Executable executable = loaded(talker(), "console");
  CHECK_FAILS(unusable, Sandbox(executable), "which is not bound");
  Sandbox sandbox(executable, {}, console_with("random", [](const HostCall&) { return 5; }));
  CHECK(sandbox.function("draw")(6).value == 5);
  const Result broken = sandbox.function("draw")(5);
  CHECK(broken.ending == Ending::host_stop);
  CHECK_HAS(sandbox.describe(broken), "random answered 5, which breaks its contract");

  Sandbox filling(executable, {}, console_with("random_bytes", [](const HostCall& call) {
                    std::ranges::fill(call.writable_bytes(0), 'x');
                    return 0;
                  }));
  std::string text = "abcd";
  CHECK(filling.function("noise")(text, 3).returned());
  CHECK(text == "xxxd");
}

TEST_CASE("a host function cannot re-enter, and its exception reaches the caller") {
  std::function<void()> misuse;
  Sandbox sandbox(loaded(talker(), "console"), {}, console_with("random", [&](const HostCall&) {
                    misuse();
                    return 0;
                  }));
  const Function& draw = sandbox.function("draw");
  for (const auto& each : std::vector<std::function<void()>>{
           [&] { draw(1); }, [&] { sandbox.reset(); }, [&] { sandbox.allocate(1); },
           [&] { sandbox.free_buffers(); }}) {
    misuse = each;
    CHECK_FAILS(unusable, draw(1), "cannot use the sandbox that called it");
  }
  misuse = [] {};
  CHECK(draw(1).returned());
}
