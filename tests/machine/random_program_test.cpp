// Both engines agree on seeded random programs, wherever the call begins and the fuel runs out.
#include <doctest/doctest.h>

#include <map>

#include "tests/machine/twins.hpp"

using namespace fpcc;
using namespace fpcc::test;
using enum Opcode;

namespace {

// Registers that programs seldom overwrite, so that most accesses and jumps are good ones.
constexpr Word byte_base = 27;
constexpr Word word_base = 28;
constexpr Word index_register = 29;
constexpr Word link_register = 30;
constexpr Word data_size = 512;

class Generator {
 public:
  explicit Generator(Word seed)
      : random_(seed), registers_(2 + random_.below(24)), size_(4 + random_.below(60)) {}

  // One to four segments, some of them adjacent.
  std::vector<Piece> program() {
    while (words_.size() < size_) add_instructions();
    words_.push_back(random_.one_in(2) ? return_word() : with_number(br, 0, any_distance()));
    std::vector<Piece> pieces(1);
    for (Word i = 0; i < words_.size(); ++i) {
      if (pieces.size() < 4 && random_.one_in(40)) {
        pieces.push_back({code_base + i, {}});
        if (random_.one_in(2)) continue;
      }
      pieces.back().words.push_back(words_[i]);
    }
    if (random_.one_in(2)) std::swap(pieces.front(), pieces.back());
    return pieces;
  }

  MachineState start() {
    MachineState state{{}, random_.one_in(2) ? code_base : code_base + random_.below(size_)};
    for (Word& value : state.registers) value = random_.value();
    state.registers[return_register] = exit_address;
    state.registers[byte_base] = arguments_start + data_size / 4;
    state.registers[word_base] = state.registers[byte_base] / 4;
    state.registers[index_register] = random_.below(32);
    state.registers[link_register] = code_base + random_.below(size_);
    return state;
  }

 private:
  Word any_register() {
    return random_.one_in(100) ? random_.below(32) : random_.below(registers_);
  }

  Opcode any_opcode(Opcode first, Opcode last) {
    return static_cast<Opcode>(random_.between(static_cast<int>(first), static_cast<int>(last)));
  }

  std::int64_t any_distance() {
    if (random_.one_in(2)) return random_.between(1, 5);
    return random_.between(-1, size_) - std::ssize(words_);
  }

  Word any_operator() {
    Opcode opcode = any_opcode(add, swap);
    const bool may_stop = operation(opcode).meaning(0x80000000, 0x80000001).fault != Fault::none ||
                          operation(opcode).meaning(0, 0).fault != Fault::none;
    if (may_stop && random_.one_in(2)) opcode = any_opcode(addw, mulw);
    const Word a = any_register();
    const Word b = random_.one_in(2) ? a : any_register();
    if (random_.one_in(2)) return with_register(opcode, a, b, any_register());
    return with_immediate(opcode, a, b, random_.value() & 0xffff);
  }

  Word any_access() {
    const Opcode opcode = any_opcode(ld, stw);
    const Word base = operation(opcode).unit == 4 ? word_base : byte_base;
    const Word a = any_register();
    if (random_.one_in(2)) return with_register(opcode, a, base, index_register);
    return with_immediate(opcode, a, base, random_.between(-20, 60));
  }

  Word any_branch() {
    const Opcode opcode = any_opcode(beq, bles);
    const Word a = any_register();
    const bool immediate = random_.one_in(2);
    const Word b = immediate ? random_.below(32) : any_register();
    return word_of(opcode, a, b, 0, immediate, any_distance());
  }

  Word any_jump() {
    switch (random_.below(10)) {
      case 0: return with_number(call, link_register, any_distance());
      case 1: return with_number(adr, link_register, any_distance());
      case 2: return jump_to(link_register);
      case 3: return with_register(callr, link_register, link_register, 0);
      case 4: return with_number(host, 0, random_.one_in(4) ? random_.below(3) : 0);
      case 5: return random_.one_in(4) ? with_number(trap, 0, 1) : return_word();
      case 6: return random_.word();
      default: return with_number(br, 0, any_distance());
    }
  }

  void add_instructions() {
    const Word choice = random_.below(100);
    const Word a = any_register();
    if (choice < 42) {
      words_.push_back(any_operator());
    } else if (choice < 60) {
      words_.push_back(any_access());
    } else if (choice < 80) {
      words_.push_back(any_branch());
    } else if (choice < 90) {
      words_.push_back(any_jump());
    } else if (choice < 93) {
      words_.push_back(with_immediate(bit_and, index_register, a, 31));
    } else if (choice < 95) {
      words_.push_back(with_immediate(bit_xor, byte_base, byte_base, random_.below(64)));
    } else {
      words_.push_back(with_number(mov, a, random_.value() & 0x1fffff));
      if (random_.one_in(2)) words_.push_back(with_immediate(high, a, a, random_.below(0x10000)));
    }
  }

  Random random_;
  Word registers_;
  Word size_;
  Words words_;
};

}  // namespace

TEST_CASE_FIXTURE(Twins, "random programs, with the fuel running out at every step") {
  constexpr std::uint64_t most_fuel = 2000;
  add_data(arguments_start, arguments_start + data_size);
  std::map<Ending, int> endings;
  int long_runs = 0;
  for (Word seed = 0; seed < 4000; ++seed) {
    INFO("seed ", seed);
    Generator generator(seed);
    load(generator.program(), seed % 4 == 0 ? Words{} : Words{code_base});
    for (int call = 0; call < 3; ++call) {
      const MachineState start = generator.start();
      const Outcome outcome = compare(start, most_fuel);
      ++endings[outcome.ending];
      long_runs += outcome.steps == most_fuel ? 1 : 0;
      for (std::uint64_t fuel = 0; fuel <= std::min<std::uint64_t>(outcome.steps, 100); ++fuel) {
        compare(start, fuel);
      }
      if (outcome.ending != Ending::out_of_fuel) compare(start, ~std::uint64_t{0});
    }
  }
  // The generator must keep reaching loops, and every ending that the translator has.
  CHECK(long_runs > 1000);
  CHECK(endings.size() == 9);
  for (const auto& [ending, count] : endings) CHECK(count >= 10);
}
