// The table, the encoder, the decoder and the disassembler fit together.
#include <doctest/doctest.h>

#include <set>

#include "tests/machine/words.hpp"

using namespace fpcc;
using namespace fpcc::test;
using enum Opcode;

TEST_CASE("every row is found by its opcode and by its mnemonic") {
  CHECK(operations().size() == 55);
  for (const Operation& row : operations()) {
    CHECK(&operation(row.opcode) == &row);
    CHECK(find_operation(row.mnemonic) == &row);
    CHECK((row.meaning != nullptr) == (row.form == Form::compute || row.form == Form::branch));
  }
  CHECK(find_operation("ldSh") == &operation(ldsh));
  CHECK(find_operation("addc") == &operation(add));
  for (const char* unknown : {"", "AD", "ADDCC", "ADD ", "\301DD"}) {
    CHECK(find_operation(unknown) == nullptr);
  }
}

TEST_CASE("a legal word is the only encoding of its instruction") {
  Random random(1);
  std::set<std::pair<Opcode, bool>> seen;
  for (int i = 0; i < 400'000; ++i) {
    // Clearing fields reaches the forms that need them to be zero.
    Word word = random.word();
    for (const Word field : {0xfc00f800U, 0x03e00000U, 0x001f0000U, 0x0000ffffU}) {
      if (random.one_in(3)) word &= ~field;
    }
    const Instruction instruction = decode(word);
    seen.emplace(instruction.opcode, instruction.immediate);
    REQUIRE(encode(instruction) == (instruction.opcode == illegal ? 0 : word));
  }
  CHECK(seen.size() == 2 * 46 + 9);
}

TEST_CASE("the encoder takes each number in range and none outside") {
  for (const Operation& row : operations()) {
    const bool immediate =
        row.form == Form::compute || row.form == Form::load || row.form == Form::store;
    const auto fits = [&](std::int32_t number) {
      return encode({row.opcode, 0, 0, 0, immediate, number}).has_value();
    };
    const NumberRange range = number_range(row.form);
    INFO(doctest::String(row.mnemonic.data()));
    CHECK((fits(range.lowest) && fits(range.highest)));
    CHECK_FALSE((fits(range.lowest - 1) || fits(range.highest + 1)));
  }
}

TEST_CASE("the encoder refuses a field that is too large or has no use") {
  CHECK_FALSE(encode({add, 32, 0, 0}));
  CHECK_FALSE(encode({add, 0, 32, 0}));
  CHECK_FALSE(encode({add, 0, 0, 32}));
  CHECK_FALSE(encode({add, 0, 0, 1, true, 1}));
  CHECK_FALSE(encode({beq, 0, 32, 0, true, 1}));
  CHECK_FALSE(encode({br, 1}));
  CHECK_FALSE(encode({mov, 1, 1}));
  CHECK_FALSE(encode({static_cast<Opcode>(47)}));
}

TEST_CASE("the disassembler writes the paper's notation") {
  const auto text = [](Word word) { return disassemble(word, 0x100); };
  CHECK(text(0) == "ILLEGAL");
  CHECK(text(with_number(mov, 3, 1)) == "MOV r3 := 1");
  CHECK(text(with_register(add, 3, 0, 3)) == "ADD r3 := r0 + r3");
  CHECK(text(with_immediate(add, 1, 8, 0)) == "ADDC r1 := r8 + 0");
  CHECK(text(with_immediate(shl, 1, 2, 3)) == "SHL r1 := r2 << 3");
  CHECK(text(with_register(keep, 1, 2, 3)) == "KEEP r1 := r2, r3");
  CHECK(text(with_immediate(ld, 0, 1, 1)) == "LD r0 := m(r1 + 1)");
  CHECK(text(with_immediate(ldw, 0, 31, -8)) == "LDW r0 := m(r31 - 8)");
  CHECK(text(with_register(ldh, 1, 2, 3)) == "LDH r1 := m(r2 + 2*r3)");
  CHECK(text(with_immediate(st, 3, 8, 0)) == "ST m(r8 + 0) := r3");
  CHECK(text(with_register(st, 3, 8, 1)) == "ST m(r8 + r1) := r3");
  CHECK(disassemble(branch(beq, 5, 0, 10), 0x100, "done") == "BEQ (r5 = r0) done");
  CHECK(text(with_immediate(bles, 5, 31, -1)) == "BLES (r5 <= 31) 0xff");
  CHECK(text(with_number(adr, 2, 16)) == "ADR r2 := 0x110");
  CHECK(text(with_number(br, 0, -0x101)) == "BR -0x1");
  CHECK(text(with_number(call, 7, 1)) == "CALL r7, 0x101");
  CHECK(text(jump_to(6)) == "JMP r6");
  CHECK(text(with_register(callr, 7, 6, 0)) == "CALLR r7, r6");
  CHECK(text(with_number(trap, 0, 4)) == "TRAP 4");
  CHECK(text(with_number(host, 0, 2)) == "HOST 2");
}

TEST_CASE("an instruction names the registers that it uses") {
  const auto uses = [](Word word) {
    return std::pair(registers_read(decode(word)), registers_written(decode(word)));
  };
  CHECK(uses(with_register(add, 1, 2, 3)) == std::pair(0b1100U, 0b10U));
  CHECK(uses(with_immediate(ldb, 1, 2, 3)) == std::pair(0b100U, 0b10U));
  CHECK(uses(with_register(stw, 1, 2, 3)) == std::pair(0b1110U, 0U));
  CHECK(uses(with_immediate(beq, 1, 2, 3)) == std::pair(0b10U, 0U));
  CHECK(uses(with_register(callr, 1, 2, 0)) == std::pair(0b100U, 0b10U));
  CHECK(uses(with_number(host, 0, 5)) == std::pair(~0U, 1U));
}
