// Generated programs give the results that gcc gives. FPCC_SEEDS=FIRST,COUNT chooses other seeds.
#include <cstring>
#include <random>

#include "machine/stepper.hpp"
#include "tests/c_language/generator.hpp"
#include "tests/support/c_sources.hpp"

namespace fpcc::testing {
namespace {

using Cells = std::array<Word, 8>;

// Runs code with no certificate on the stepper, which checks each access against the policy.
class Unproved {
 public:
  explicit Unproved(const Module& module) : entry_(module.entries.at(0).address) {
    for (const Segment& segment : module.segments) {
      grant(4 * std::uint64_t{segment.base}, 4 * std::uint64_t{segment.base + segment.size},
            segment.region == Region::data);
      memory_.load_words(segment.base, segment.words);
      if (segment.region == Region::code) permissions_.executable = permissions_.readable;
    }
    grant(stack_floor, stack_top, true);
    grant(arguments_start, arguments_start + sizeof(Cells), true);
  }

  Word operator()(Word a, Word b, Cells& cells) {
    MachineState state{{a, b, arguments_start}, entry_};
    state.registers[return_register] = exit_address;
    state.registers[stack_register] = stack_top;
    std::memcpy(memory_.at(arguments_start), cells.data(), sizeof cells);
    const Outcome outcome = run_stepper(state, memory_, permissions_, nullptr, 1'000'000);
    CAPTURE(describe(outcome, state, memory_));
    CHECK(outcome.ending == Ending::returned);
    std::memcpy(cells.data(), memory_.at(arguments_start), sizeof cells);
    return state.registers[0];
  }

 private:
  static constexpr Word stack_top = stack_floor + 0x10000;

  void grant(std::uint64_t low, std::uint64_t high, bool is_writable) {
    memory_.map(low, high);
    permissions_.readable.add(low, high);
    if (is_writable) permissions_.writable.add(low, high);
  }

  Word entry_;
  GuestMemory memory_;
  Permissions permissions_;
};

template <typename Call>
void compare(const Native& native, const std::string& name, Call&& ours) {
  std::mt19937 random(1);
  const auto pick = [&] {
    return static_cast<Word>(random() % 2 == 0 ? random() : random() % 7 - 3);
  };
  for (int call = 0; call < 20; ++call) {
    const Word a = pick();
    const Word b = pick();
    Cells cells;
    for (Word& cell : cells) cell = pick();
    Cells expected = cells;
    CHECK(ours(a, b, cells) ==
          static_cast<Word>(native(name, {a, b, reinterpret_cast<std::int64_t>(expected.data())})));
    CHECK(cells == expected);
  }
}

template <typename Test>
void for_programs(unsigned count, int statements, const Test& test) {
  unsigned first = 1;
  if (const char* chosen = std::getenv("FPCC_SEEDS"))
    REQUIRE(std::sscanf(chosen, "%u,%u", &first, &count) == 2);
  const auto name = [](unsigned seed) { return "program" + std::to_string(seed); };
  std::string all;
  for (unsigned seed = first; seed < first + count; ++seed)
    all += random_program(seed, name(seed), statements);
  const Native native(all);
  for (unsigned seed = first; seed < first + count; ++seed) {
    const std::string text = random_program(seed, name(seed), statements);
    CAPTURE(text);
    CHECK_NOTHROW(test(native, name(seed), c::SourceFile{"random.c", text}));
  }
}

}  // namespace

TEST_CASE("random programs compile to code that agrees with gcc") {
  for_programs(14, 6,
               [](const Native& native, const std::string& name, const c::SourceFile& source) {
                 compare(native, name, Unproved(c::compile(source).program.module));
               });
}

TEST_CASE("random programs certify, and agree with gcc in the sandbox") {
  for_programs(4, 3,
               [](const Native& native, const std::string& name, const c::SourceFile& source) {
                 Sandbox sandbox(loaded(certified(source), Engine::jit));
                 compare(native, name, [&](Word a, Word b, Cells& cells) {
                   return sandbox.function()(a, static_cast<std::int32_t>(b), cells).value;
                 });
               });
}

}  // namespace fpcc::testing
