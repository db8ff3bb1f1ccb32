// Both engines agree on each instruction at boundary values, wherever its registers are kept.
#include <doctest/doctest.h>

#include <functional>

#include "tests/machine/twins.hpp"

using namespace fpcc;
using namespace fpcc::test;
using enum Opcode;

namespace {

struct Fields {
  Word a, b, c;
};
// Every way in which three operands can share registers.
constexpr std::array<Fields, 5> sharings{{{1, 2, 3}, {2, 2, 3}, {3, 2, 3}, {1, 2, 2}, {2, 2, 2}}};

// A loop that never runs, but decides the register map. Bits 0 to 2 of `placement` put r1 to r3 in
// host registers, bit 3 gives r2 a pointer, and other registers crowd out whatever is not chosen.
// `rank` of those come first, which moves the chosen ones through the host's registers.
Words ballast(Word placement, Word rank) {
  Words words;
  const auto use = [&](Word word, std::size_t times) { words.insert(words.end(), times, word); };
  for (Word i = 0; i < 10; ++i) use(with_number(mov, 10 + i, 0), i < rank ? 4 : 1);
  for (Word r = 1; r <= 3; ++r) {
    if ((placement >> (r - 1) & 1) != 0) use(with_immediate(beq, r, 0, 1), 5);
  }
  if ((placement & 8) != 0) use(with_register(stb, 10, 2, 10), 3);
  words.push_back(with_number(br, 0, -std::ssize(words)));
  return words;
}

struct Boundaries : Twins {
  Random random{3};

  // Loads the words under each placement in turn, and calls `test` with boundary values in r2 and
  // r3, or in r2 alone.
  void each_start(const Words& words, Word placements, bool varies_r3,
                  const std::function<void(const MachineState&)>& test) {
    for (Word placement = 0; placement < placements; ++placement) {
      load({{code_base, words}, {code_base + 0x100, ballast(placement, random.below(7))}});
      MachineState start{{}, code_base};
      for (Word& value : start.registers) value = random.word();
      start.registers[return_register] = exit_address;
      for (const Word left : boundary_words) {
        for (const Word right :
             std::span(boundary_words.data(), varies_r3 ? boundary_words.size() : 1)) {
          start.registers[2] = left;
          start.registers[3] = right;
          test(start);
        }
      }
    }
  }

  void check_words(const Words& words, bool varies_r3) {
    each_start(words, 8, varies_r3, [&](const MachineState& start) { compare(start, 100); });
  }

  void check_access(Word word) {
    const Instruction instruction = decode(word);
    each_start({word, return_word()}, 16, instruction.c == 3, [&](const MachineState& start) {
      const std::int64_t address = effective_address(instruction, start.registers);
      if (address < 0) return;
      const auto low = static_cast<std::uint64_t>(address);
      clear_data();
      add_data(low - std::min<std::uint64_t>(low, 4), low + 8);
      REQUIRE(compare(start, 100).ending == Ending::returned);
    });
  }
};

}  // namespace

TEST_CASE_FIXTURE(Boundaries, "operators") {
  for (const Operation& row : operations()) {
    if (row.form != Form::compute) continue;
    for (const auto [a, b, c] : sharings) {
      check_words({with_register(row.opcode, a, b, c), return_word()}, c == 3);
    }
    for (const Word number : {0U, 1U, 2U, 7U, 31U, 32U, 33U, 0x7fU, 0x80U, 0x8000U, 0xffffU}) {
      for (const Word a : {1U, 2U}) {
        check_words({with_immediate(row.opcode, a, 2, number), return_word()}, false);
      }
    }
  }
}

TEST_CASE_FIXTURE(Boundaries, "loads and stores, to the far end of the address space") {
  for (const Operation& row : operations()) {
    if (row.form != Form::load && row.form != Form::store) continue;
    for (const auto [a, b, c] : sharings) check_access(with_register(row.opcode, a, b, c));
    for (const int offset : {-0x8000, -1, 0, 1, 0x7fff}) {
      for (const Word a : {1U, 2U}) check_access(with_immediate(row.opcode, a, 2, offset));
    }
  }
}

TEST_CASE_FIXTURE(Boundaries, "branches, also to places outside the code") {
  for (const Operation& row : operations()) {
    if (row.form != Form::branch) continue;
    for (const int distance : {2, 0, -0x8000, 0x7fff}) {
      const auto check = [&](Word word, bool varies_r3) {
        check_words({word, with_number(mov, 0, 1), return_word()}, varies_r3);
      };
      check(branch(row.opcode, 2, 3, distance), distance == 2);
      check(branch(row.opcode, 2, 2, distance), false);
      for (const Word b : {0U, 1U, 31U}) check(with_immediate(row.opcode, 2, b, distance), false);
    }
  }
}

TEST_CASE_FIXTURE(Boundaries, "constants, jumps and stops") {
  for (const Word word :
       {with_number(mov, 1, 0), with_number(mov, 1, 0x1fffff), with_number(adr, 1, -0x100000),
        with_number(adr, 1, 0xfffff), with_number(br, 0, 1), with_number(br, 0, -0x100000),
        with_number(call, 1, 1), with_number(call, 1, 0xfffff), jump_to(2),
        with_register(callr, 1, 2, 0), with_register(callr, 2, 2, 0), with_number(trap, 0, 0xffff),
        with_number(host, 0, 0), with_number(host, 0, 1), with_number(host, 0, 2), Word{0}}) {
    check_words({word, return_word()}, false);
  }
  check_words({with_number(mov, 1, 0x1fffff), with_immediate(high, 1, 1, 0x8000), return_word()},
              false);
}

TEST_CASE_FIXTURE(Boundaries, "division by every immediate, next to its largest multiples") {
  constexpr Word divisors_per_module = 256;
  for (Word first = 1; first <= 0xffff; first += divisors_per_module) {
    const Word last = std::min(first + divisors_per_module - 1, 0xffffU);
    Words words;
    for (Word divisor = first; divisor <= last; ++divisor) {
      words.insert(words.end(),
                   {with_immediate(divu, 2, 1, divisor), with_immediate(remu, 3, 1, divisor),
                    with_immediate(divs, 4, 1, divisor), with_immediate(rems, 5, 1, divisor),
                    return_word()});
    }
    load({{code_base, words}});
    for (Word divisor = first; divisor <= last; ++divisor) {
      const Word top = 0xffffffff / divisor * divisor;
      const Word half = 0x80000000 / divisor * divisor;
      MachineState start{{}, code_base + 5 * (divisor - first)};
      start.registers[return_register] = exit_address;
      for (const Word dividend : {top, top - 1, half, half - 1, 0 - half, 1 - half, 0x80000000}) {
        start.registers[1] = dividend;
        compare(start, 100);
      }
    }
  }
}
