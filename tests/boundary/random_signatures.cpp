// Numbers are mostly small, so that many calls are accepted, and sometimes extreme.
#include "tests/boundary/random_signatures.hpp"

#include <algorithm>

#include "consumer/boundary/evaluator.hpp"

namespace fpcc::test {
namespace {

Formula number(std::int64_t value) { return {Formula::number, value}; }

Formula field(std::int64_t offset, const Formula& target) {
  return {Formula::offset_shape, offset, {{Formula::ref_shape, 0, {target}}}};
}

}  // namespace

Signature RandomSignatures::signature(bool is_plain) {
  std::vector<Word> registers{0, 1, 2, 3, 4, 5, 6, 9, 17, 30};
  shuffle(registers);
  registers.resize(static_cast<std::size_t>(between(0, 5)));
  slots_.assign(registers.begin(), registers.end());
  scalars_.clear();
  buffers_.clear();
  Signature made{"f"};
  for (const Word reg : registers) {
    const auto kind = static_cast<Parameter::Kind>(between(0, is_plain ? 1 : one_in(3) ? 4 : 2));
    made.parameters.push_back(
        {kind, "p" + std::to_string(reg), reg, pick<Word>({1, 2, 4}), one_in(2), one_in(2)});
    if (kind == Parameter::scalar) scalars_.push_back(reg);
    if (kind == Parameter::buffer) buffers_.push_back(reg);
  }
  for (Parameter& parameter : made.parameters) {
    switch (parameter.kind) {
      case Parameter::scalar: break;
      case Parameter::buffer:
        parameter.detail = is_plain || one_in(2) ? plain_length() : expression(2);
        break;
      case Parameter::structured: parameter.detail = shape(3, 0); break;
      case Parameter::fixed: parameter.detail = number(between(0, UINT32_MAX)); break;
      case Parameter::label: parameter.detail = number(between(-1, 1)); break;
    }
  }
  if (!is_plain && one_in(2)) made.precondition = condition(2);
  made.stack = static_cast<Word>(between(0, 64));
  return made;
}

Formula RandomSignatures::plain_length() {
  if (scalars_.empty() || one_in(3)) return number(between(0, 5));
  const Formula scalar{Formula::slot, pick(scalars_)};
  return one_in(2) ? scalar : Formula{Formula::extended, 0x80000000, {scalar}};
}

Formula RandomSignatures::expression(int depth) {
  if (depth == 0 || one_in(4)) {
    if (one_in(30)) return number(pick<std::int64_t>({INT64_MIN, INT64_MAX, 0x80000000}));
    if (one_in(60)) return {Formula::slot, between(-1, 70)};
    return slots_.empty() || one_in(2) ? number(between(-3, 6))
                                       : Formula{Formula::slot, pick(slots_)};
  }
  const auto kind = static_cast<Formula::Kind>(between(Formula::extended, Formula::remainder));
  if (kind == Formula::extended)
    return {kind, pick<std::int64_t>({-2, 3, 0x80, 0x80000000}), {expression(depth - 1)}};
  if (kind != Formula::element) return {kind, 0, {expression(depth - 1), expression(depth - 1)}};
  if (buffers_.empty()) return expression(depth);
  const Formula base{Formula::slot, pick(buffers_)};
  return {kind,
          one_in(10) ? between(-1, 5) : between(1, 4),
          {{Formula::plus, 0, {base, expression(0)}}}};
}

Formula RandomSignatures::condition(int depth) {
  const auto kind = static_cast<Formula::Kind>(
      between(Formula::always, depth == 0 ? Formula::same : Formula::every));
  switch (kind) {
    case Formula::always: return {};
    case Formula::at_most:
    case Formula::same: return {kind, 0, {expression(2), expression(2)}};
    case Formula::negation: return {kind, 0, {condition(depth - 1)}};
    case Formula::every: break;
    default: return {kind, 0, {condition(depth - 1), condition(depth - 1)}};
  }
  // It may rebind a register's slot, or an outer quantifier's.
  Formula every{
      kind, one_in(3) ? between(0, 3) : bound_slots, {number(between(-2, 2)), expression(1)}};
  slots_.insert(slots_.end(), 3, every.value);
  every.operands.push_back(condition(depth - 1));
  slots_.resize(slots_.size() - 3);
  return every;
}

Formula RandomSignatures::shape(int depth, int binders) {
  const auto inner = [&] { return shape(depth - 1, binders); };
  const auto tagged = [&](std::int64_t tag, const Formula& rest) {
    return Formula{Formula::intersection_shape, 0, {field(0, {Formula::con_shape, tag}), rest}};
  };
  switch (between(0, depth == 0 ? 2 : 9)) {
    case 0: return {Formula::int_shape};
    case 1: return {Formula::con_shape, between(-1, 4)};
    case 2:
      if (binders == 0) return {Formula::int_shape};
      return field(between(1, 2), {Formula::self_shape, between(0, binders - 1)});
    case 3: return {Formula::offset_shape, between(-2, 2), {inner()}};
    case 4: return field(between(-2, 3), inner());
    case 5: return {Formula::union_shape, 0, {inner(), inner()}};
    case 6: return {Formula::intersection_shape, 0, {inner(), inner()}};
    case 7: return {Formula::union_shape, 0, {tagged(1, inner()), tagged(2, inner())}};
    case 8: return {Formula::rec_shape, 0, {shape(depth - 1, binders + 1)}};
    default: break;
  }
  const Formula cell{Formula::intersection_shape,
                     0,
                     {field(1, shape(depth - 1, binders + 1)), field(2, {Formula::self_shape, 0})}};
  const Formula empty =
      one_in(2) ? Formula{Formula::con_shape, 0} : field(0, {Formula::con_shape, 0});
  return {Formula::rec_shape, 0, {{Formula::union_shape, 0, {empty, tagged(1, cell)}}}};
}

}  // namespace fpcc::test
