// What a Translation promises besides agreeing with the stepper.
#include <doctest/doctest.h>

#include <thread>

#include "tests/machine/pages.hpp"
#include "tests/machine/twins.hpp"

using namespace fpcc;
using namespace fpcc::test;
using enum Opcode;

namespace {

// Adds 1 to r1 into the word at r2.
Words summing_loop() {
  return {with_immediate(ldw, 0, 2, 0), with_register(addw, 0, 0, 1),  with_immediate(stw, 0, 2, 0),
          with_immediate(sub, 1, 1, 1), with_immediate(bne, 1, 0, -4), return_word()};
}

Translation translate(const Words& words) {
  return {std::vector<CodeSegment>{{code_base, words}}, Words{code_base}};
}

MachineState call_at(std::int64_t pc) {
  MachineState state{{}, pc};
  state.registers[return_register] = exit_address;
  return state;
}

std::size_t bytes_with_protection(std::string_view protection) {
  std::size_t total = 0;
  for (const Mapping& mapping : mappings()) {
    if (mapping.protection == protection) total += mapping.high - mapping.low;
  }
  return total;
}

}  // namespace

TEST_CASE("native code is not writable, and is freed with its translation") {
  const std::size_t executable = bytes_with_protection("r-xp");
  {
    const Translation translation = translate(summing_loop());
#ifdef __x86_64__
    CHECK(translation.is_native());
    CHECK(bytes_with_protection("r-xp") > executable);
#endif
    CHECK(bytes_with_protection("rwxp") + bytes_with_protection("rwxs") == 0);
  }
  CHECK(bytes_with_protection("r-xp") == executable);
}

TEST_CASE("one translation serves many threads") {
  const Words words = summing_loop();
  const Translation translation = translate(words);
  std::array<Word, 4> sums{};
  std::vector<std::jthread> threads;
  for (Word i = 0; i < sums.size(); ++i) {
    threads.emplace_back([&, i] {
      GuestMemory memory;
      memory.load_words(code_base, words);
      memory.map(arguments_start, arguments_start + 4);
      for (int call = 0; call < 1000; ++call) {
        MachineState state = call_at(code_base);
        state.registers[1] = 1000 + i;
        state.registers[2] = arguments_start;
        translation.run(state, memory, nullptr, 1'000'000);
      }
      sums[i] = memory.read(arguments_start, 4);
    });
  }
  threads.clear();
  for (Word i = 0; i < sums.size(); ++i) CHECK(sums[i] == 500 * (1000 + i) * (1001 + i));
}

TEST_CASE("an exception from a host function reaches the caller") {
  struct Throwing : HostHook {
    HostReply call(Word, const Registers&, GuestMemory&) override {
      throw std::runtime_error("from the host");
    }
  } throwing;
  const Words words{with_number(mov, 1, 5), with_number(host, 0, 0), return_word()};
  GuestMemory memory;
  memory.load_words(code_base, words);
  MachineState state = call_at(code_base);
  CHECK_THROWS_WITH(translate(words).run(state, memory, &throwing, 10), "from the host");
  CHECK(state.registers[1] == 5);
}

TEST_CASE("segments that no module can have are refused") {
  const Words words(4);
  const auto make = [](const std::vector<CodeSegment>& segments) { Translation(segments, {}); };
  CHECK_THROWS_AS(make({{100, words}, {103, words}}), std::invalid_argument);
  CHECK_THROWS_AS(make({{0, words}}), std::invalid_argument);
  CHECK_THROWS_AS(make({{0xfffffffd, words}}), std::invalid_argument);
}

TEST_CASE_FIXTURE(Twins, "jumps find each of many segments, and nothing between them") {
  std::vector<Piece> pieces;
  for (const Word base : {2U, 9U, 0x1000U, code_base, code_base + 4, 0x7fffffffU, 0xfffffffdU}) {
    pieces.push_back({base, {with_number(adr, 0, -5), jump_to(1), with_number(mov, 2, base % 99)}});
  }
  load(pieces, {2});
  for (const Piece& from : pieces) {
    for (const Piece& to : pieces) {
      for (Word offset = 0; offset < 5; ++offset) {
        MachineState start = call_at(from.base);
        start.registers[1] = to.base + offset - 1;
        compare(start, 10);
      }
    }
  }
  for (const std::int64_t pc : {-1L, 0L, 1L, 0x100000002L}) compare(call_at(pc), 10);
}

TEST_CASE("a module that is empty or very large runs by the stepper") {
  GuestMemory memory;
  MachineState state = call_at(code_base);
  CHECK(translate({}).run(state, memory, nullptr, 10).ending == Ending::not_executable);

  Words words = summing_loop();
  memory.load_words(code_base, words);
  memory.map(arguments_start, arguments_start + 4);
  words.resize(Translation::max_native_instructions + 1);
  const Translation translation = translate(words);
  CHECK_FALSE(translation.is_native());
  state.registers[1] = 10;
  state.registers[2] = arguments_start;
  CHECK(translation.run(state, memory, nullptr, 7) == Outcome{Ending::out_of_fuel, 0, 7});
  CHECK(translation.run(state, memory, nullptr, 100) == Outcome{Ending::returned, 0, 44});
  CHECK(state.registers[0] == 55);
}
