// C's operators on the machine's. Signed overflow and a zero divisor stop the machine by
// themselves, and an oversized shift is sent to a trap.
#include <bit>

#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

// By Operator, for unsigned and then for signed operands.
constexpr std::array<std::array<Opcode, 2>, 10> opcodes{{{Opcode::addw, Opcode::adds},
                                                         {Opcode::subw, Opcode::subs},
                                                         {Opcode::mulw, Opcode::muls},
                                                         {Opcode::divu, Opcode::divs},
                                                         {Opcode::remu, Opcode::rems},
                                                         {Opcode::shl, Opcode::shl},
                                                         {Opcode::shr, Opcode::sar},
                                                         {Opcode::bit_and, Opcode::bit_and},
                                                         {Opcode::bit_or, Opcode::bit_or},
                                                         {Opcode::bit_xor, Opcode::bit_xor}}};

Opcode opcode_of(Operator op, bool is_signed) {
  return opcodes.at(static_cast<std::size_t>(op))[is_signed ? 1 : 0];
}

}  // namespace

Value Lowerer::compare(Operator op, bool is_signed, Value left, Value right) {
  if (op == Operator::equal || op == Operator::unequal)
    return compute(op == Operator::equal ? Opcode::seq : Opcode::sne, left, right);
  if (op == Operator::greater || op == Operator::at_most) std::swap(left, right);
  const Value is_less = compute(is_signed ? Opcode::slts : Opcode::sltu, left, right);
  return op == Operator::less || op == Operator::greater ? is_less
                                                         : compute(Opcode::seq, is_less, 0);
}

void Lowerer::test_wide(Operator op, bool is_signed, Pair left, Pair right, BlockId yes,
                        BlockId no) {
  const BlockId level = new_block();
  const BlockId apart = new_block();
  branch(Opcode::beq, left.high, right.high, level, apart);
  block = level;
  branch(Opcode::beq, compare(op, false, left.low, right.low), constant(0), no, yes);
  block = apart;
  if (op == Operator::equal || op == Operator::unequal)
    return jump(op == Operator::equal ? no : yes);
  const Operator strict = op == Operator::at_most    ? Operator::less
                          : op == Operator::at_least ? Operator::greater
                                                     : op;
  branch(Opcode::beq, compare(strict, is_signed, left.high, right.high), constant(0), no, yes);
}

Value Lowerer::shift_count(Pair count, Word bits) {
  if (count.high != none) trap_if(Opcode::bgt, count.high, constant(0), Trap::shift);
  trap_if(Opcode::bgt, count.low, constant(bits - 1), Trap::shift);
  return count.low;
}

Value Lowerer::move_pointer(Operator op, const Type& type, Value pointer, const Type& right_type,
                            Pair right) {
  const std::int64_t stride = type.stride();
  if (right_type.kind == Type::pointer) {
    const Value bytes = compute(Opcode::subw, pointer, right.low);
    const bool is_power = std::has_single_bit(type.stride());
    return is_power ? compute(Opcode::sar, bytes, std::countr_zero(type.stride()))
                    : compute(Opcode::divs, bytes, constant(stride));
  }
  // No object is large enough for an index that needs more than a word.
  if (right_type.is_wide()) {
    const Value spare =
        compute(Opcode::bit_xor, right.high, widened(right.low, right_type.is_signed).high);
    trap_if(Opcode::bgt, spare, constant(0), Trap::bounds);
  }
  return offset(pointer, right.low, op == Operator::add ? stride : -stride, right_type.is_signed);
}

Pair Lowerer::operate_wide(Operator op, bool is_signed, Pair left, Pair right) {
  switch (op) {
    case Operator::add:
    case Operator::subtract: {
      const bool adds = op == Operator::add;
      const Pair result = adds ? wide_add(left, right) : wide_subtract(left, right);
      if (!is_signed) return result;
      const Value changed = compute(Opcode::bit_xor, left.high, result.high);
      const Value signs =
          compute(Opcode::bit_and, changed,
                  compute(Opcode::bit_xor, right.high, adds ? result.high : left.high));
      compute(Opcode::adds, compute(Opcode::shr, signs, 31), INT32_MAX);  // stops on overflow
      return result;
    }
    case Operator::multiply:
      return is_signed ? call_built_in("multiply", {left, right}) : wide_multiply(left, right);
    case Operator::divide:
      return call_built_in(is_signed ? "divide_signed" : "divide", {left, right});
    case Operator::remainder:
      return call_built_in(is_signed ? "remainder_signed" : "remainder", {left, right});
    default:
      return {compute(opcode_of(op, false), left.low, right.low),
              compute(opcode_of(op, false), left.high, right.high)};
  }
}

Pair Lowerer::operate(Operator op, const Type& type, Pair left, const Type& right_type,
                      Pair right) {
  if (compares(op)) return {compare(op, type.is_signed, left.low, right.low)};
  if (type.kind == Type::pointer) return {move_pointer(op, type, left.low, right_type, right)};
  const Opcode opcode = opcode_of(op, type.is_signed);
  if (op == Operator::shift_left || op == Operator::shift_right) {
    const Value count =
        shift_count({right.low, right_type.is_wide() ? right.high : none}, 8 * type.size);
    return type.is_wide() ? wide_shift(opcode, left, count)
                          : Pair{compute(opcode, left.low, count)};
  }
  return type.is_wide() ? operate_wide(op, type.is_signed, left, right)
                        : Pair{compute(opcode, left.low, right.low)};
}

}  // namespace fpcc::c
