// The operators of policy/logic/operators.logic on intervals of representatives.
#include "producer/inference/numeric/words.hpp"

#include <bit>
#include <cstdlib>

namespace fpcc::inference {
namespace {

constexpr Interval nonzero{1, infinity};

// The least number of the form 2^k - 1 that is at least `n`.
Number ones_through(Number n) {
  return (Number{1} << std::bit_width(static_cast<std::uint64_t>(n))) - 1;
}

Interval powers(Interval shifts) {
  if (shifts.low / 32 != shifts.high / 32) return {1, sign_bit};
  return {Number{1} << (shifts.low % 32), Number{1} << (shifts.high % 32)};
}

Interval truncated(Interval dividend, Interval positive_divisor) {
  return join(meet(dividend, {0, infinity}) / positive_divisor,
              -(meet(-dividend, nonzero) / positive_divisor));
}

Interval signed_quotient(Interval a, Interval b) {
  return meet(join(truncated(a, meet(b, nonzero)), -truncated(a, meet(-b, nonzero))), signed_words);
}

Interval signed_remainder(Interval a, Interval b) {
  const Number largest = std::max(std::abs(b.low), std::abs(b.high)) - 1;
  return meet(join(a, Interval::just(0)), {-largest, largest});
}

Interval unsigned_remainder(Interval a, Interval b) {
  if (b.is_empty()) return b;
  return a.high < b.low ? a : Interval{0, std::min(a.high, b.high - 1)};
}

Interval truth(bool can_be_false, bool can_be_true) {
  return {can_be_false ? 0 : 1, can_be_true ? 1 : 0};
}

Interval either(bool can_be_zero, bool can_pass, Interval passed) {
  return join(can_be_zero ? Interval::just(0) : Interval::none(),
              can_pass ? passed : Interval::none());
}

Interval high_product(Interval a, Interval b) {
  const auto [low, high] = std::minmax(
      {Wide{a.low} * b.low, Wide{a.low} * b.high, Wide{a.high} * b.low, Wide{a.high} * b.high});
  return Interval::enclosing(low >> 32, high >> 32);
}

Interval unfolded(Opcode opcode, Interval left, Interval right) {
  const Interval a = reading(left, unsigned_words);
  const Interval b = reading(right, unsigned_words);
  const Interval signed_a = reading(left, signed_words);
  const Interval signed_b = reading(right, signed_words);
  switch (opcode) {
    case Opcode::add: return meet(a + b, unsigned_words);
    case Opcode::sub: return meet(a - b, unsigned_words);
    case Opcode::mul: return meet(a * b, unsigned_words);
    case Opcode::addw: return left + right;
    case Opcode::subw: return left - right;
    case Opcode::mulw: return left * right;
    case Opcode::adds: return meet(signed_a + signed_b, signed_words);
    case Opcode::subs: return meet(signed_a - signed_b, signed_words);
    case Opcode::muls: return meet(signed_a * signed_b, signed_words);
    case Opcode::mulhu: return high_product(a, b);
    case Opcode::mulhs: return high_product(signed_a, signed_b);
    case Opcode::divu: return a / meet(b, nonzero);
    case Opcode::remu: return unsigned_remainder(a, meet(b, nonzero));
    case Opcode::divs: return signed_quotient(signed_a, signed_b);
    case Opcode::rems: return signed_remainder(signed_a, signed_b);
    case Opcode::bit_and: return {0, std::min(a.high, b.high)};
    case Opcode::bit_or:
      return {std::max(a.low, b.low), std::min(a.high + b.high, ones_through(a.high | b.high))};
    case Opcode::bit_xor: return {0, std::min(a.high + b.high, ones_through(a.high | b.high))};
    case Opcode::shl: return left * powers(b);
    case Opcode::shr: return a / powers(b);
    case Opcode::sar: return signed_a / powers(b);
    case Opcode::seq: return truth(true, !meet(a, b).is_empty());
    case Opcode::sne: return truth(!meet(a, b).is_empty(), true);
    case Opcode::sltu: return truth(a.high >= b.low, a.low < b.high);
    case Opcode::slts: return truth(signed_a.high >= signed_b.low, signed_a.low < signed_b.high);
    case Opcode::keep: return either(b.low == 0, b.high > 0, left);
    case Opcode::drop: return either(b.high > 0, b.low == 0, left);
    case Opcode::high: return meet({0, a.high}, {0, 0xffff}) + b * Interval::just(0x10000);
    case Opcode::swap: return unsigned_words / powers(b);
    default: return unsigned_words;
  }
}

}  // namespace

std::optional<Number> shift_into(Interval values, Interval window) {
  if (window.contains(values)) return 0;
  if (!values.is_finite()) return std::nullopt;
  const Number shift = -word_modulus * floor_divide(values.low - window.low, word_modulus);
  if (values.high + shift > window.high) return std::nullopt;
  return shift;
}

Interval reading(Interval values, Interval window) {
  const auto shift = shift_into(values, window);
  return shift ? values + Interval::just(*shift) : window;
}

Interval restrict_words(Interval values, Interval allowed) {
  if (values.is_empty() || allowed.is_empty()) return Interval::none();
  if (!values.is_finite() || !allowed.is_finite()) return values;
  const Number first = -floor_divide(allowed.high - values.low, word_modulus);
  const Number last = floor_divide(values.high - allowed.low, word_modulus);
  if (first > last) return Interval::none();
  return meet(values, {allowed.low + first * word_modulus, allowed.high + last * word_modulus});
}

Interval forward(Opcode opcode, Interval left, Interval right) {
  if (left.is_empty() || right.is_empty()) return Interval::none();
  if (left.is_single() && right.is_single()) {
    const Computed result =
        operation(opcode).meaning(static_cast<Word>(left.low), static_cast<Word>(right.low));
    return result.fault == Fault::none ? Interval::just(as_signed(result.value)) : Interval::none();
  }
  const Interval result = unfolded(opcode, left, right);
  return signed_words.contains(result) ? result : reading(result, unsigned_words);
}

std::pair<Interval, Interval> backward(Opcode opcode, Interval left, Interval right,
                                       Interval result) {
  switch (opcode) {
    case Opcode::add:
    case Opcode::addw:
    case Opcode::adds:
      return {restrict_words(left, result - right), restrict_words(right, result - left)};
    case Opcode::sub:
    case Opcode::subw:
    case Opcode::subs:
      return {restrict_words(left, result + right), restrict_words(right, left - result)};
    case Opcode::divu:
    case Opcode::shr: {
      const Interval b = reading(right, unsigned_words);
      const Interval divisor = opcode == Opcode::shr ? powers(b) : meet(b, nonzero);
      const Interval dividend =
          reading(result, unsigned_words) * divisor + Interval{0, divisor.high - 1};
      return {restrict_words(left, meet(dividend, unsigned_words)), right};
    }
    default: return {left, right};
  }
}

}  // namespace fpcc::inference
