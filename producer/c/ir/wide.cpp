// 64-bit arithmetic on pairs of words.
#include "producer/c/ir/builder.hpp"

namespace fpcc::c {

using enum Opcode;

Pair Builder::widened(Value value, bool is_signed) {
  return {value, is_signed ? compute(sar, value, 31) : constant(0)};
}

Pair Builder::wide_constant(std::uint64_t n) {
  return {constant(static_cast<Word>(n)), constant(static_cast<Word>(n >> 32))};
}

Pair Builder::wide_add(Pair a, Pair b) {
  const Value low = compute(addw, a.low, b.low);
  const Value carry = compute(sltu, low, function.constant_of(a.low) ? a.low : b.low);
  return {low, compute(addw, compute(addw, a.high, b.high), carry)};
}

Pair Builder::wide_subtract(Pair a, Pair b) {
  const Value borrow = compute(sltu, a.low, b.low);
  return {compute(subw, a.low, b.low), compute(subw, compute(subw, a.high, b.high), borrow)};
}

Pair Builder::wide_multiply(Pair a, Pair b) {
  const auto is_short = [&](Pair n) {
    const Instruction& high = function[n.high];
    return high.is(sar) && high.operands[0] == n.low &&
           function.constant_of(high.operands[1]) == 31U;
  };
  const Value low = compute(mulw, a.low, b.low);
  if (is_short(a) && is_short(b)) return {low, compute(mulhs, a.low, b.low)};
  const Value first = compute(mulw, a.low, b.high);
  const Value cross = compute(addw, first, compute(mulw, a.high, b.low));
  return {low, compute(addw, compute(mulhu, a.low, b.low), cross)};
}

// The machine takes a count modulo 32, so one shift serves for short and long counts alike.
Pair Builder::wide_shift(Opcode opcode, Pair a, Value count) {
  const bool goes_up = opcode == shl;
  const Value leading = goes_up ? a.low : a.high;
  const Opcode onward = goes_up ? shl : shr;
  const Opcode back = goes_up ? shr : shl;
  const Value moved = compute(opcode, leading, count);
  const Value spilled = compute(back, compute(back, leading, 1), compute(bit_xor, count, 31));
  const Value joined = compute(bit_or, compute(onward, goes_up ? a.high : a.low, count), spilled);
  const Value is_long = compute(bit_and, count, 32);
  const Value fill = opcode == sar ? compute(sar, leading, 31) : constant(0);
  const Value emptied = select(is_long, fill, moved);
  const Value filled = select(is_long, moved, joined);
  return goes_up ? Pair{emptied, filled} : Pair{filled, emptied};
}

}  // namespace fpcc::c
