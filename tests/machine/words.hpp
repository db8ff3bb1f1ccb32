// Short ways to write instruction words, and the values on which engines tend to differ.
#pragma once

#include <array>
#include <random>
#include <stdexcept>
#include <vector>

#include "machine/instruction.hpp"

namespace fpcc::test {

using Words = std::vector<Word>;

constexpr Word code_base = image_start / 4;

constexpr std::array<Word, 19> boundary_words{
    0,           1,           2,          3,          31,        32,         33,
    0xff,        0x7fff,      0x8000,     0xffff,     0x10000,   0x12345678, 0x7fffffff,
    0x8000'0000, 0x8000'0001, 0xffff0000, 0xfffffffe, 0xffffffff};

inline Word word_of(Opcode opcode, Word a, Word b, Word c, bool immediate, std::int64_t number) {
  const std::optional<Word> word =
      encode({opcode, static_cast<std::uint8_t>(a), static_cast<std::uint8_t>(b),
              static_cast<std::uint8_t>(c), immediate, static_cast<std::int32_t>(number)});
  if (!word) throw std::invalid_argument("no such instruction");
  return *word;
}

inline Word with_register(Opcode opcode, Word a, Word b, Word c) {
  return word_of(opcode, a, b, c, false, 0);
}
// Also a branch that compares ra with the immediate b.
inline Word with_immediate(Opcode opcode, Word a, Word b, std::int64_t number) {
  return word_of(opcode, a, b, 0, true, number);
}
inline Word branch(Opcode opcode, Word a, Word b, std::int64_t distance) {
  return word_of(opcode, a, b, 0, false, distance);
}
// MOV, ADR and CALL; and with a = 0, BR, TRAP and HOST.
inline Word with_number(Opcode opcode, Word a, std::int64_t number) {
  return word_of(opcode, a, 0, 0, false, number);
}
inline Word jump_to(Word b) { return with_register(Opcode::jmp, 0, b, 0); }
inline Word return_word() { return jump_to(return_register); }

// The same numbers from the same seed with any standard library.
class Random {
 public:
  explicit Random(Word seed) : engine_(seed) {}
  Word word() { return static_cast<Word>(engine_()); }
  Word below(std::size_t limit) { return static_cast<Word>(word() % limit); }
  bool one_in(Word chances) { return below(chances) == 0; }
  std::int64_t between(std::int64_t lowest, std::int64_t highest) {
    return lowest + below(static_cast<std::size_t>(highest - lowest + 1));
  }
  template <typename Items>
  auto pick(const Items& items) {
    return items[below(items.size())];
  }
  // A boundary value, or a number of any magnitude.
  Word value() {
    if (one_in(3)) return pick(boundary_words);
    const Word bits = word();
    return bits >> below(32);
  }

 private:
  std::mt19937 engine_;
};

}  // namespace fpcc::test
