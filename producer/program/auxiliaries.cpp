#include "producer/program/auxiliaries.hpp"

#include <algorithm>
#include <functional>
#include <optional>

namespace fpcc {
namespace {

bool has_part(const Formula& formula, const std::function<bool(const Formula&)>& is_wanted) {
  return is_wanted(formula) || std::ranges::any_of(formula.operands, [&](const Formula& operand) {
           return has_part(operand, is_wanted);
         });
}

void add_conjuncts(const Formula& condition, std::vector<Formula>& found) {
  if (condition.kind == Formula::conjunction) {
    for (const Formula& operand : condition.operands) add_conjuncts(operand, found);
  } else if (condition.kind != Formula::always &&
             (condition.kind != Formula::same || condition.operands[0] != condition.operands[1])) {
    found.push_back(condition);
  }
}

// Solves `side == value` for a slot that is a term of the sum `side`.
std::optional<Formula> solved(const Formula& side, const Formula& value, std::int64_t slot) {
  if (side.kind == Formula::slot && side.value == slot) return value;
  if (side.kind != Formula::plus && side.kind != Formula::minus) return std::nullopt;
  const bool is_sum = side.kind == Formula::plus;
  const Formula& left = side.operands[0];
  const Formula& right = side.operands[1];
  if (mentions_slot(left, slot))
    return solved(left, {is_sum ? Formula::minus : Formula::plus, 0, {value, right}}, slot);
  return solved(right, {Formula::minus, 0, {is_sum ? value : left, is_sum ? left : value}}, slot);
}

}  // namespace

bool mentions_slot(const Formula& formula, std::int64_t slot) {
  return has_part(formula, [&](const Formula& part) {
    return part.kind == Formula::slot && part.value == slot;
  });
}

bool mentions_slot(const Signature& signature, std::int64_t slot) {
  return mentions_slot(signature.precondition, slot) ||
         mentions_slot(signature.postcondition, slot) ||
         std::ranges::any_of(signature.parameters, [&](const Parameter& parameter) {
           return mentions_slot(parameter.detail, slot);
         });
}

Formula with_slots(Formula formula, const SlotFormulas& values) {
  if (formula.kind == Formula::slot && values.contains(formula.value))
    return values.at(formula.value);
  // The slots in a function's body are its own arguments.
  if (formula.kind == Formula::invoke) return formula;
  for (Formula& operand : formula.operands) operand = with_slots(std::move(operand), values);
  return formula;
}

Signature with_slots(Signature signature, const SlotFormulas& values) {
  for (Parameter& parameter : signature.parameters)
    parameter.detail = with_slots(parameter.detail, values);
  signature.precondition = conjoined(with_slots(signature.precondition, values), {});
  signature.postcondition = with_slots(signature.postcondition, values);
  return signature;
}

Formula conjoined(const Formula& first, const Formula& second) {
  std::vector<Formula> parts;
  add_conjuncts(first, parts);
  add_conjuncts(second, parts);
  Formula all;
  for (Formula& part : parts)
    all = all.kind == Formula::always ? part : Formula{Formula::conjunction, 0, {all, part}};
  return all;
}

SlotFormulas fixed_by_equations(const Formula& precondition, std::int64_t first, std::int64_t end) {
  std::vector<Formula> parts;
  add_conjuncts(precondition, parts);
  // Memory may have changed by the time that the postcondition speaks of the variable.
  const auto is_unsettled = [&](const Formula& part) {
    return part.kind == Formula::element || part.kind == Formula::invoke ||
           (part.kind == Formula::slot && part.value >= first && part.value < end);
  };
  SlotFormulas values;
  for (std::size_t known = SIZE_MAX; known != values.size();) {
    known = values.size();
    for (Formula& part : parts) {
      if (part.kind != Formula::same) continue;
      part = with_slots(part, values);
      for (std::int64_t slot = first; slot < end; ++slot)
        for (const std::size_t side : {0U, 1U})
          if (const auto value = solved(part.operands[side], part.operands[1 - side], slot);
              value && !has_part(*value, is_unsettled))
            values.emplace(slot, *value);
    }
  }
  return values;
}

}  // namespace fpcc
