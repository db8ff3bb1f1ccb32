// The stepper stops, gets stuck and reports its steps as docs/machine.md says.
#include "machine/stepper.hpp"

#include <doctest/doctest.h>

#include "tests/machine/words.hpp"

using namespace fpcc;
using namespace fpcc::test;
using enum Opcode;

namespace {

// r1 points at three readable bytes, the first two of them writable.
struct SmallMachine : HostHook {
  GuestMemory memory;
  Permissions permissions;
  MachineState state;
  HostReply reply;
  std::vector<StepRecord> records;

  SmallMachine() {
    memory.map(arguments_start, arguments_start + 64);
    memory.write(arguments_start, 4, 0x44332211);
    permissions.readable.add(arguments_start, arguments_start + 3);
    permissions.writable.add(arguments_start, arguments_start + 2);
    state.registers[1] = arguments_start;
    state.registers[return_register] = exit_address;
  }

  HostReply call(Word, const Registers&, GuestMemory&) override { return reply; }

  Outcome run(const Words& words, std::uint64_t fuel = 100) {
    memory.load_words(code_base, words);
    permissions.executable.clear();
    permissions.executable.add(image_start, image_start + 4 * words.size());
    state.pc = code_base;
    records.clear();
    return run_stepper(state, memory, permissions, this, fuel,
                       [&](const StepRecord& record) { records.push_back(record); });
  }

  std::string story(const Words& words, std::uint64_t fuel = 100) {
    const Outcome outcome = run(words, fuel);
    return std::string(ending_name(outcome.ending)) + ", " + describe(outcome, state, memory);
  }
};

}  // namespace

TEST_CASE_FIXTURE(SmallMachine, "a stuck machine says why") {
  CHECK(story({with_number(mov, 0, 1), 0}) ==
        "illegal_instruction, stuck at 0x4000001 (ILLEGAL) after 1 step: illegal instruction");
  CHECK(story({with_number(mov, 0, 1)}) ==
        "not_executable, stuck at 0x4000001 after 1 step: the address is not executable");
  CHECK(story({with_immediate(ldh, 0, 1, 2)}) ==
        "not_readable, stuck at 0x4000000 (LDH r0 := m(r1 + 2)) after 0 steps: "
        "no permission to read bytes 0x20000002 to 0x20000003");
  CHECK(story({with_immediate(stb, 0, 1, 2)}) ==
        "not_writable, stuck at 0x4000000 (STB m(r1 + 2) := r0) after 0 steps: "
        "no permission to write byte 0x20000002");
  CHECK(story({with_number(host, 0, 3)}) ==
        "host_refused, stuck at 0x4000000 (HOST 3) after 0 steps: "
        "host function 3 does not exist or its precondition is false");
  CHECK(run({jump_to(1)}).ending == Ending::not_executable);
  CHECK(run({with_immediate(sth, 0, 1, 1)}).ending == Ending::not_writable);
  CHECK(memory.read(arguments_start, 4) == 0x44332211);
}

TEST_CASE_FIXTURE(SmallMachine, "a stop is a step that changes nothing") {
  state.registers[2] = 0xffffffff;
  state.registers[3] = 0x80000000;
  const MachineState before{state.registers, code_base};
  reply.kind = HostReply::Kind::stop;
  CHECK(run({with_immediate(add, 2, 2, 1)}) == Outcome{Ending::overflow, 0, 1});
  CHECK(run({with_register(divs, 2, 3, 2)}) == Outcome{Ending::overflow, 0, 1});
  CHECK(run({with_immediate(remu, 2, 2, 0)}) == Outcome{Ending::division_by_zero, 0, 1});
  CHECK(run({with_number(trap, 0, 9)}) == Outcome{Ending::trap, 9, 1});
  CHECK(run({with_number(host, 0, 4)}) == Outcome{Ending::host_stop, 4, 1});
  CHECK(state == before);
  CHECK_FALSE(is_stuck(Ending::unmapped));
}

TEST_CASE_FIXTURE(SmallMachine, "fuel is exact, and a call goes on after it ran out") {
  const Words words{with_number(mov, 0, 5), return_word()};
  CHECK(story(words, 2) == "returned, returned after 2 steps");
  CHECK(run(words, 0) == Outcome{Ending::out_of_fuel, 0, 0});
  CHECK(story(words, 1) == "out_of_fuel, stopped at 0x4000001 (JMP r7) after 1 step: out of fuel");
  CHECK(run_stepper(state, memory, permissions, nullptr, 1) == Outcome{Ending::returned, 0, 1});
}

TEST_CASE_FIXTURE(SmallMachine, "with permission for anywhere, unmapped memory is a stop") {
  for (const int offset : {-0x8000, -4, -2, -1, 0}) {
    CHECK(run({with_immediate(ldw, 0, 0, offset)}).ending == Ending::not_readable);
  }
  permissions.readable.add(0, end_of_addresses);
  for (const int offset : {-0x8000, -4, -2, -1, 0}) {
    CHECK(run({with_immediate(ldw, 0, 0, offset)}) == Outcome{Ending::unmapped, 0, 1});
    CHECK(run({with_immediate(ldb, 0, 0, offset)}) == Outcome{Ending::unmapped, 0, 1});
  }
  CHECK(run({with_immediate(ldw, 0, 1, 60), return_word()}).ending == Ending::returned);
  CHECK(run({with_immediate(ldw, 0, 1, 61), return_word()}).ending == Ending::unmapped);
}

TEST_CASE_FIXTURE(SmallMachine, "each step reports what it changed") {
  reply = {HostReply::Kind::answer, 0xabcdef};
  run({with_number(host, 0, 0), with_immediate(sth, 0, 1, 0), return_word()});
  REQUIRE(records.size() == 3);
  const auto answer = records[0].register_change.value_or(StepRecord::RegisterChange{});
  CHECK((answer.index == 0 && answer.before == 0 && answer.after == 0xabcdef));
  const auto store = records[1].memory_change.value_or(StepRecord::MemoryChange{});
  CHECK((store.address == arguments_start && store.width == 2));
  CHECK((store.before == 0x2211 && store.after == 0xcdef));
  CHECK((records[2].pc == code_base + 2 && records[2].word == return_word()));
  CHECK_FALSE((records[2].register_change || records[2].memory_change));
}
