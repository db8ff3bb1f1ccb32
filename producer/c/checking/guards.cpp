// Turns claims into code that tests them. A sum that might not fit a word is computed in 64 bits.
#include <bit>

#include "producer/c/checking/bounds.hpp"
#include "producer/c/ir/control_flow.hpp"

namespace fpcc::c {
namespace {

Pair compute_wide(Builder& builder, const Formula& expression) {
  const auto part = [&](std::size_t i) { return compute_wide(builder, expression.operands[i]); };
  switch (expression.kind) {
    case Formula::number:
      return builder.wide_constant(static_cast<std::uint64_t>(expression.value));
    case Formula::plus:
    case Formula::minus:
    case Formula::times: {
      const Pair left = part(0);
      const Pair right = part(1);
      if (expression.kind == Formula::times) return builder.wide_multiply(left, right);
      return expression.kind == Formula::plus ? builder.wide_add(left, right)
                                              : builder.wide_subtract(left, right);
    }
    default:
      return builder.widened(compute_word(builder, expression),
                             contains(expression, Formula::extended));
  }
}

// One word in one reading, plus a constant.
struct Side {
  Value value = none;
  std::optional<bool> is_signed{};  // not set for a constant alone
  std::int64_t constant = 0;
};

std::optional<Side> simple_side(Builder& builder, const Formula& expression) {
  const Sum sum(expression);
  if (sum.terms.empty()) return Side{.constant = sum.constant};
  const auto& [term, factor] = sum.terms[0];
  if (sum.terms.size() > 1 || factor != 1 ||
      (term.kind != Formula::slot && term.kind != Formula::extended))
    return std::nullopt;
  return Side{compute_word(builder, term), term.kind == Formula::extended, sum.constant};
}

// Most claims are `x <= y` or `x < y`, which take one branch.
bool test_simply(Builder& builder, const Formula& order, BlockId yes, BlockId no) {
  std::optional<Side> left = simple_side(builder, order.operands[0]);
  std::optional<Side> right = simple_side(builder, order.operands[1]);
  if (!left || !right) return false;
  const bool is_signed = left->is_signed.value_or(right->is_signed.value_or(false));
  std::int64_t gap = left->constant - right->constant;
  if (right->is_signed.value_or(is_signed) != is_signed) return false;
  if (left->value == none || right->value == none) {
    const std::int64_t limit = left->value == none ? gap : -gap;
    if (!inference::scalar_range(4, is_signed).contains(limit)) return false;
    for (Side* side : {&*left, &*right})
      if (side->value == none) side->value = builder.constant(limit);
    gap = 0;
  }
  const Opcode above = is_signed ? Opcode::bgts : Opcode::bgt;
  if (gap == 0) builder.branch(above, left->value, right->value, no, yes);
  if (gap == 1) builder.branch(above, right->value, left->value, yes, no);
  return gap == 0 || gap == 1;
}

void test(Builder& builder, const Formula& claim, BlockId yes, BlockId no) {
  const std::vector<Formula>& parts = claim.operands;
  switch (claim.kind) {
    case Formula::always: return builder.jump(yes);
    case Formula::negation: return test(builder, parts[0], no, yes);
    case Formula::same:
      return test(builder, both(at_most(parts[0], parts[1]), at_most(parts[1], parts[0])), yes, no);
    case Formula::at_most:
      if (!test_simply(builder, claim, yes, no))
        builder.branch(Opcode::bgts, builder.constant(0),
                       compute_wide(builder, minus(parts[1], parts[0])).high, no, yes);
      return;
    default: {
      const BlockId second = builder.new_block();
      test(builder, parts[0], claim.kind == Formula::conjunction ? second : yes,
           claim.kind == Formula::conjunction ? no : second);
      builder.block = second;
      test(builder, parts[1], yes, no);
    }
  }
}

}  // namespace

Value compute_word(Builder& builder, const Formula& expression) {
  const auto part = [&](std::size_t i) { return compute_word(builder, expression.operands[i]); };
  const auto apply = [&](Opcode opcode) {
    const Value left = part(0);
    return builder.compute(opcode, left, part(1));
  };
  const bool is_signed = contains(expression, Formula::extended);
  switch (expression.kind) {
    case Formula::number: return builder.constant(expression.value);
    case Formula::slot: return static_cast<Value>(expression.value);
    case Formula::extended:
      return builder.shortened(
          part(0),
          static_cast<Word>(std::bit_width(static_cast<std::uint64_t>(expression.value)) / 8),
          true);
    case Formula::element:
      return builder.add(
          {.op = Op::load, .operands = {part(0)}, .width = static_cast<Word>(expression.value)});
    case Formula::plus: return apply(Opcode::addw);
    case Formula::minus: return apply(Opcode::subw);
    case Formula::times: return apply(Opcode::mulw);
    case Formula::choice: {
      const Value left = part(0);
      const Value is_above =
          builder.compute(is_signed ? Opcode::slts : Opcode::sltu, part(1), left);
      const Value otherwise = part(3);
      return builder.select(is_above, otherwise, part(2));
    }
    case Formula::quotient: return apply(is_signed ? Opcode::divs : Opcode::divu);
    default: return apply(is_signed ? Opcode::rems : Opcode::remu);
  }
}

void insert_guard(Module& module, Function& function, Value before, const Formula& claim,
                  Trap cause) {
  Builder builder(module, function);
  builder.location = function[before].location;
  const BlockId start = function[before].block;
  const BlockId rest = builder.new_block();
  const BlockId stop = builder.new_block();
  for (const Value value : builder.reopen(start)) {
    if (value == before) builder.block = rest;
    builder.keep(value);
  }
  function.blocks[rest].successors = std::exchange(function.blocks[start].successors, {});
  for (const BlockId next : function.blocks[rest].successors)
    std::ranges::replace(function.blocks[next].predecessors, start, rest);
  builder.block = start;
  test(builder, claim, rest, stop);
  builder.block = stop;
  builder.trap(cause);
}

}  // namespace fpcc::c
