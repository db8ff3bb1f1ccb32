// A pure function gives the stepper's result, or gives up; and only pure code becomes one.
#include "machine/pure_function.hpp"

#include <doctest/doctest.h>

#include <cstring>

#include "tests/machine/words.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

constexpr Word data = arguments_start;

bool is_pure(const Words& words) { return PureFunction::translate({code_base, words}).has_value(); }

// r0 points at the data until the last instruction but one, which adds the other registers to it.
Words random_function(Random& random) {
  std::vector<Word> registers{1, 2};
  Words words;
  for (Word extra = random.below(9); extra > 0; --extra) {
    registers.push_back(7 + static_cast<Word>(registers.size()));
    words.push_back(with_number(Opcode::mov, registers.back(), random.below(70)));
  }
  const std::int64_t size = random.between(1, 25);
  for (std::int64_t i = 0; i < size; ++i) {
    const auto between = [&](Opcode first, Opcode last) {
      return static_cast<Opcode>(random.between(static_cast<int>(first), static_cast<int>(last)));
    };
    const Word a = random.pick(registers);
    const Word b = random.pick(registers);
    switch (random.below(5)) {
      case 0:
        words.push_back(branch(between(Opcode::beq, Opcode::bles), a, b,
                               random.between(random.one_in(4) ? -i : 1, size - i)));
        break;
      case 1:
        words.push_back(with_immediate(between(Opcode::ldb, Opcode::ldw), a, 0, random.below(200)));
        break;
      case 2:
        words.push_back(
            with_immediate(between(Opcode::add, Opcode::swap), a, b, random.value() % 0x10000));
        break;
      default:
        words.push_back(
            with_register(between(Opcode::addw, Opcode::swap), a, b, random.pick(registers)));
    }
  }
  for (const Word r : registers) words.push_back(with_register(Opcode::addw, 0, 0, r));
  words.push_back(return_word());
  return words;
}

}  // namespace

#ifdef __x86_64__

TEST_CASE("a pure function agrees with the stepper on random code, at any fuel") {
  Random random(5);
  GuestMemory memory;
  Permissions permissions;
  memory.map(image_start, image_start + 4096);
  memory.map(data, data + 4096);
  permissions.executable.add(image_start, image_start + 4096);
  permissions.readable.add(data, data + 256);
  for (Word i = 0; i < 256; ++i) *memory.at(data + i) = static_cast<std::uint8_t>(random.value());
  int answered = 0;
  std::size_t bursts = 0;
  int gave_up_early = 0;  // the rare divisions that native code leaves to the stepper
  for (int round = 0; round < 3000; ++round) {
    const Words words = random_function(random);
    std::memcpy(memory.at(image_start), words.data(), 4 * words.size());
    const std::optional<PureFunction> pure = PureFunction::translate({code_base, words});
    REQUIRE(pure.has_value());
    for (const std::uint64_t fuel : {std::uint64_t{random.below(60)}, std::uint64_t{2000}}) {
      MachineState state{{data, random.value(), random.value()}, code_base};
      state.registers[return_register] = exit_address;
      const std::int64_t result =
          pure->run(data, state.registers[1], state.registers[2], memory.at(0), fuel);
      const BurstPacket packet{memory.at(data), state.registers[1], state.registers[2]};
      std::array burst{packet, packet, packet};
      const std::size_t done = pure->run(burst, memory.at(0), std::uint64_t{1} << 32, fuel);
      CHECK((done == 0 || (done == 3 && burst[0].verdict == result && burst[2].verdict == result)));
      bursts += done / 3;
      const Outcome outcome = run_stepper(state, memory, permissions, nullptr, fuel);
      const bool returned = outcome.ending == Ending::returned;
      if (result == PureFunction::gave_up) {
        gave_up_early += returned && outcome.steps + words.size() <= fuel ? 1 : 0;
      } else {
        CHECK(returned);
        CHECK(result == state.registers[0]);
        ++answered;
      }
    }
  }
  CHECK(answered > 1500);
  CHECK(bursts > 1300);
  CHECK(gave_up_early < 10);
}

TEST_CASE("a burst gives up at the first packet that is not wholly in the argument area") {
  const GuestMemory memory;
  const Words words{with_register(Opcode::addw, 0, 0, 1), return_word()};
  const std::optional<PureFunction> end_of = PureFunction::translate({code_base, words});
  REQUIRE(end_of.has_value());
  auto* origin = const_cast<std::uint8_t*>(memory.at(0));
  const auto is_run = [&](std::int64_t offset, Word captured) {
    const auto at =
        reinterpret_cast<std::uintptr_t>(origin + data) + static_cast<std::uint64_t>(offset);
    std::array<BurstPacket, 3> burst{{{origin + data, 1},
                                      {reinterpret_cast<const std::uint8_t*>(at), captured},
                                      {origin + data, 3}}};
    const std::size_t done = end_of->run(burst, origin, 100, 2);
    CHECK(burst[0].verdict == data + 1);
    CHECK(burst[2].verdict == (done == 3 ? data + 3 : 0));
    return done > 1;
  };
  CHECK(is_run(0, 100));
  CHECK(is_run(100, 0));
  CHECK(!is_run(0, 101));
  CHECK(!is_run(101, 0));
  CHECK(!is_run(-1, 1));
  CHECK(!is_run(1, 0xffffffff));
  CHECK(!is_run(std::int64_t{1} << 32, 1));
}

TEST_CASE("code that leaves a trace, or could see a host register, is not pure") {
  const Word sets_r3 = with_number(Opcode::mov, 3, 1);
  const Word reads_r3 = with_register(Opcode::addw, 0, 3, 3);
  CHECK(is_pure({sets_r3, reads_r3, return_word()}));
  CHECK(!is_pure({reads_r3, return_word()}));
  CHECK(!is_pure({branch(Opcode::beq, 1, 2, 2), sets_r3, reads_r3, return_word()}));
  CHECK(!is_pure({with_immediate(Opcode::stb, 1, 0, 0), return_word()}));
  CHECK(!is_pure({with_number(Opcode::host, 0, 0), return_word()}));
  CHECK(!is_pure({with_number(Opcode::call, 3, 1), return_word()}));
  CHECK(!is_pure({with_number(Opcode::mov, return_register, 1), return_word()}));
  CHECK(!is_pure({with_register(Opcode::addw, 0, return_register, 1), return_word()}));
  CHECK(!is_pure({jump_to(1)}));
  Words crowded;
  for (Word r = 9; r < 19; ++r) crowded.push_back(with_number(Opcode::mov, r, 0));
  CHECK(!is_pure(crowded));
}

#endif
