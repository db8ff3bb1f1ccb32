// The C++ stepper does what policy/logic says, as the real kernel evaluates it.
#include <doctest/doctest.h>

#include <set>

#include "machine/stepper.hpp"
#include "tests/machine/words.hpp"
#include "tests/machine_logic/kernel_step.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

struct AnsweringHost : HostHook {
  HostReply call(Word index, const Registers&, GuestMemory&) override {
    return {index == declared_host ? HostReply::Kind::answer : HostReply::Kind::refuse,
            host_answer};
  }
};

class Agreement {
 public:
  Agreement() { memory_.map(0, GuestMemory::reach_above); }

  void check(Word word, const MachineState& start) {
    INFO(disassemble(word, start.pc), ", word ", word);
    word_ = word;
    start_ = start;
    const KernelStep expected = logic_.step(word, start);
    REQUIRE(expected.fetched == start.pc);
    Permissions permissions;
    permissions.executable.add(code_byte(), code_byte() + 4);
    if (expected.is_stuck) {
      REQUIRE(is_stuck(step(permissions).ending));
      return;
    }
    opcodes_.insert(decode(word).opcode);
    if (expected.access && !grant(*expected.access, permissions)) return;

    const Outcome outcome = step(permissions);
    REQUIRE(outcome.steps == 1);
    const bool goes_on =
        outcome.ending == Ending::out_of_fuel || outcome.ending == Ending::returned;
    REQUIRE(goes_on == expected.next.has_value());
    REQUIRE(state_.registers == expected.next.value_or(start).registers);
    REQUIRE(state_.pc == expected.next.value_or(start).pc);
    for (const auto& [address, byte] : expected.bytes) REQUIRE(memory_.read(address, 1) == byte);
  }

  // Tries boundary values in the registers that the word names as b and as a or c.
  void check_boundaries(Word word) {
    const Instruction instruction = decode(word);
    const bool is_branch = operation(instruction.opcode).form == Form::branch;
    MachineState start = any_state();
    for (const Word left : boundary_words) {
      for (const Word right : boundary_words) {
        start.registers[is_branch ? instruction.a : instruction.b] = left;
        if (!instruction.immediate)
          start.registers[is_branch ? instruction.b : instruction.c] = right;
        check(word, start);
        if (instruction.immediate) break;
      }
    }
  }

  MachineState any_state() {
    constexpr std::array<Word, 4> addresses{2, code_base, 0x7fffffff, 0xffffffff};
    MachineState state{{}, random.pick(addresses)};
    for (Word& value : state.registers) value = random.value();
    return state;
  }

  [[nodiscard]] std::size_t opcodes_stepped() const { return opcodes_.size(); }

  Random random{4};

 private:
  [[nodiscard]] std::uint64_t code_byte() const {
    return static_cast<std::uint64_t>(4 * start_.pc);
  }

  Outcome step(const Permissions& permissions) {
    memory_.write(code_byte(), 4, word_);
    state_ = start_;
    AnsweringHost host;
    return run_stepper(state_, memory_, permissions, &host, 1);
  }

  // Grants just what the logic demands, having shown that the stepper needs every byte of it.
  // False if the bytes lie below zero, where there is no memory to compare.
  bool grant(const KernelStep::Access& access, Permissions& permissions) {
    RangeSet& granted = access.is_write ? permissions.writable : permissions.readable;
    const Ending forbidden = access.is_write ? Ending::not_writable : Ending::not_readable;
    if (access.low < 0) {
      REQUIRE(effective_address(decode(word_), start_.registers) == access.low);
      granted.add(0, GuestMemory::reach_above);
      REQUIRE(step(permissions).ending == forbidden);
      return false;
    }
    const auto low = static_cast<std::uint64_t>(access.low);
    const auto high = static_cast<std::uint64_t>(access.high);
    for (std::uint64_t missing = low; missing < high; ++missing) {
      granted.add(0, end_of_addresses);
      granted.remove(missing, missing + 1);
      REQUIRE(step(permissions).ending == forbidden);
    }
    granted.clear();
    granted.add(low, high);
    for (std::uint64_t address = low - std::min(low, margin); address < high + margin; ++address) {
      memory_.write(address, 1, initial_byte(address));
    }
    return true;
  }

  KernelMachine logic_;
  GuestMemory memory_;
  Word word_ = 0;
  MachineState start_;
  MachineState state_;
  std::set<Opcode> opcodes_;
};

}  // namespace

TEST_CASE_FIXTURE(Agreement, "random words") {
  for (int i = 0; i < 6000; ++i) check(random.word(), any_state());
  for (int i = 0; i < 3000; ++i) check(random.word() & 0x03ff07ff, any_state());
}

TEST_CASE_FIXTURE(Agreement, "every opcode, with each field at its ends") {
  for (Word opcode = 0; opcode < 64; ++opcode) {
    for (const Word a : {0U, 1U, 31U}) {
      for (const Word b : {0U, 1U, 15U, 16U, 31U}) {
        for (const Word n : {0U, 1U, declared_host, 0x7fffU, 0x8000U, 0xffffU}) {
          check(opcode << 26 | a << 21 | b << 16 | n, any_state());
        }
      }
    }
  }
  CHECK(opcodes_stepped() == operations().size() - 1);
}

TEST_CASE_FIXTURE(Agreement, "every inner opcode of the register form") {
  for (Word inner = 0; inner < 2048; ++inner) {
    check((random.word() & 0x03ff001f) | inner << 5, any_state());
  }
  CHECK(opcodes_stepped() == 40);
}

TEST_CASE_FIXTURE(Agreement, "every operator, access and branch on boundary values") {
  for (const Operation& row : operations()) {
    if (row.form == Form::branch) {
      check_boundaries(branch(row.opcode, 1, 2, -3));
      for (const Word b : {0U, 1U, 31U}) check_boundaries(with_immediate(row.opcode, 1, b, 3));
    } else if (row.form == Form::compute || row.width > 0) {
      check_boundaries(with_register(row.opcode, 1, 2, 3));
      const NumberRange range = number_range(row.form);
      for (const int number : {range.lowest, 1, 32, range.highest}) {
        check_boundaries(with_immediate(row.opcode, 1, 2, number));
      }
    }
  }
}
