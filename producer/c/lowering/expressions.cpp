// Lowers expressions, from left to right. A value narrower than a word is kept extended.
#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

bool is_true_or_false(const Expression& expression) {
  return expression.kind == Expression::both || expression.kind == Expression::either ||
         (expression.kind == Expression::binary && compares(expression.op) &&
          expression.operands[0]->type->is_wide());
}

bool is_zero(const Expression& expression) {
  return expression.kind == Expression::number && expression.value == 0;
}

}  // namespace

// Inside the runtime library, everything is said to happen at the user's call.
void Lowerer::at(Location where) {
  if (frame_ == nullptr || !frame_->definition->is_built_in) location = where;
}

std::optional<std::int64_t> Lowerer::constant_value(Lowering& lowering, const Expression& value) {
  const Procedure scratch{nullptr, lowering.module.functions.size(), {}};
  lowering.module.functions.emplace_back();
  Lowerer lowerer(lowering, scratch);
  const std::optional<Word> known = lowerer.function.constant_of(lowerer.value(value).low);
  lowering.module.functions.pop_back();
  return known ? std::optional(inference::as_signed(*known)) : std::nullopt;
}

Pair Lowerer::convert(Pair value, const Type& from, const Type& to) {
  if (!to.is_scalar()) return value;
  if (to.kind == Type::boolean)
    return {compute(Opcode::sne,
                    from.is_wide() ? compute(Opcode::bit_or, value.low, value.high) : value.low,
                    0)};
  if (to.is_wide()) return from.is_wide() ? value : widened(value.low, from.is_signed);
  if (to.kind == Type::pointer && from.kind != Type::pointer && !function.constant_of(value.low))
    return {append({.op = Op::copy, .operands = {value.low}})};
  const bool fits = inference::scalar_range(to.size, to.is_signed)
                        .contains(inference::scalar_range(from.size, from.is_signed));
  return {fits ? value.low : shortened(value.low, to.size, to.is_signed)};
}

Pair Lowerer::value(const Expression& expression) {
  const Nesting nesting(depth_, sources_, expression.location);
  const Type& type = *expression.type;
  const auto operand = [&](std::size_t i) -> const Expression& { return *expression.operands[i]; };
  at(expression.location);
  if (is_true_or_false(expression)) return truth_of(expression);
  switch (expression.kind) {
    case Expression::number:
      return convert(wide_constant(expression.value), *types_.integer(8, false), type);
    case Expression::address:
    case Expression::decay: return {address_of(operand(0), false)};
    case Expression::convert: return convert(value(operand(0)), *operand(0).type, type);
    case Expression::binary: return binary(expression);
    case Expression::choice: return choose(expression);
    case Expression::assign:
    case Expression::update:
    case Expression::postfix: return update(expression);
    case Expression::sequence: value(operand(0)); return value(operand(1));
    case Expression::call: return call(expression);
    case Expression::block:
      for (const Statement* child : expression.body->children) statement(*child);
      return expression.operands.empty() ? Pair{} : value(operand(0));
    default: return read(place(expression));
  }
}

void Lowerer::test(const Expression& expression, BlockId yes, BlockId no) {
  const Nesting nesting(depth_, sources_, expression.location);
  const auto operand = [&](std::size_t i) -> const Expression& { return *expression.operands[i]; };
  if (expression.kind == Expression::both || expression.kind == Expression::either) {
    const BlockId second = new_block();
    test(operand(0), expression.kind == Expression::both ? second : yes,
         expression.kind == Expression::both ? no : second);
    block = second;
    return test(operand(1), yes, no);
  }
  if (expression.kind == Expression::convert && expression.type->kind == Type::boolean)
    return test(operand(0), yes, no);
  if (expression.kind == Expression::binary && expression.op == Operator::equal &&
      is_zero(operand(1)))
    return test(operand(0), no, yes);
  if (is_true_or_false(expression)) {
    const Pair left = value(operand(0));
    return test_wide(expression.op, operand(0).type->is_signed, left, value(operand(1)), yes, no);
  }
  const Pair tested = value(expression);
  at(expression.location);
  if (expression.type->is_wide())
    return test_wide(Operator::unequal, false, tested, wide_constant(0), yes, no);
  branch(Opcode::beq, tested.low, constant(0), no, yes);
}

Pair Lowerer::truth_of(const Expression& expression) {
  const std::array arms{new_block(), new_block()};
  const BlockId join = new_block();
  const VariableId truth = new_variable();
  test(expression, arms[1], arms[0]);
  for (const std::size_t outcome : {0U, 1U}) {
    block = arms.at(outcome);
    set(truth, constant(static_cast<std::int64_t>(outcome)));
    jump(join);
  }
  block = join;
  return {get(truth)};
}

Pair Lowerer::choose(const Expression& expression) {
  const std::array arms{new_block(), new_block()};
  const BlockId join = new_block();
  const Place chosen = new_place(expression.type);
  test(*expression.operands[0], arms[0], arms[1]);
  for (const std::size_t arm : {0U, 1U}) {
    block = arms.at(arm);
    write(chosen, value(*expression.operands[arm + 1]));
    jump(join);
  }
  block = join;
  return read(chosen);
}

Pair Lowerer::binary(const Expression& expression) {
  const Expression& first = *expression.operands[0];
  const Expression& second = *expression.operands[1];
  const Pair left = value(first);
  const Pair right = value(second);
  at(expression.location);
  return operate(expression.op, *first.type, left, *second.type, right);
}

Pair Lowerer::update(const Expression& expression) {
  const Type& type = *expression.type;
  const Expression& second = *expression.operands[1];
  const Place target = place(*expression.operands[0]);
  Pair assigned = value(second);
  Pair old;
  at(expression.location);
  if (expression.kind != Expression::assign) {
    const bool keeps_types = type.kind == Type::pointer || expression.op == Operator::shift_left ||
                             expression.op == Operator::shift_right;
    const Type* own =
        target.bits != 0 && target.bits < 32 ? types_.integer(4, true) : types_.promoted(&type);
    const Type& wide = keeps_types ? *own : *types_.common(own, second.type);
    const Type& right = keeps_types ? *second.type : wide;
    old = read(target);
    const Pair left = convert(old, type, wide);
    assigned =
        convert(operate(expression.op, wide, left, right, convert(assigned, *second.type, right)),
                wide, type);
  }
  write(target, assigned);
  if (expression.kind == Expression::postfix) return old;
  return target.bits != 0 ? read(target) : assigned;
}

}  // namespace fpcc::c
