// The machine's operators on intervals, forward and backward.
//
// Both domains stand for a word by any integer that equals it modulo 2^32, its representative.
// Wrapping addition, subtraction and multiplication are exact on representatives. Everything else
// first needs a reading: the one representative inside the unsigned or the signed window.
#pragma once

#include <optional>
#include <utility>

#include "machine/instruction.hpp"
#include "producer/inference/numeric/interval.hpp"

namespace fpcc::inference {

constexpr Number word_modulus = Number{1} << 32;
constexpr Number sign_bit = Number{1} << 31;
constexpr Interval unsigned_words{0, word_modulus - 1};
constexpr Interval signed_words{-sign_bit, sign_bit - 1};

// The values of a scalar of 1, 2 or 4 bytes.
constexpr Interval scalar_range(Number width, bool is_signed) {
  const Number count = Number{1} << (8 * std::clamp<Number>(width, 1, 4));
  return is_signed ? Interval{-count / 2, count / 2 - 1} : Interval{0, count - 1};
}

constexpr Number as_signed(Number n) { return static_cast<std::int32_t>(static_cast<Word>(n)); }

// The multiple of 2^32 that moves all of `values` into the window, if there is one.
std::optional<Number> shift_into(Interval values, Interval window);
Interval reading(Interval values, Interval window);
// The members of `values` that equal a member of `allowed` modulo 2^32.
Interval restrict_words(Interval values, Interval allowed);

// Representatives of the results. Empty when the operator always stops the machine.
Interval forward(Opcode opcode, Interval left, Interval right);
// Representatives of the operands that can give one of the results.
std::pair<Interval, Interval> backward(Opcode opcode, Interval left, Interval right,
                                       Interval result);

}  // namespace fpcc::inference
