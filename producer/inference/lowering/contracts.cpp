// Reads the formulas of signatures and hints in terms of a routine's variables.
#include "producer/inference/lowering/contracts.hpp"

#include <cstdlib>

#include "producer/inference/formulas.hpp"
#include "producer/inference/lowering/lowering.hpp"

namespace fpcc::inference {
namespace {

constexpr std::size_t max_products = 4;
constexpr Number max_factor = Number{1} << 16;
constexpr Number max_constant = Number{1} << 34;

bool is_modest(const Linear& form) {
  return form.largest_coefficient() <= max_factor && std::abs(form.constant()) <= max_constant;
}

void observe_slots(const Formula& formula, std::vector<Statement>& out) {
  if (formula.kind == Formula::slot)
    out.emplace_back(Observe{static_cast<Variable>(formula.value)});
  for (const Formula& operand : formula.operands) observe_slots(operand, out);
}

Interval entry_range(Word reg, const Signature& signature) {
  if (reg == allocation_register) return {heap_floor / 4, unsigned_words.high};
  if (reg == stack_register) return {Number{stack_floor} + signature.stack, image_start};
  const auto parameter = std::ranges::find(signature.parameters, reg, &Parameter::reg);
  return parameter == signature.parameters.end() ? unsigned_words : declared_range(*parameter);
}

}  // namespace

Naming entry_naming() {
  return {[](std::int64_t slot) -> std::optional<Variable> {
    if (slot < 0 || slot >= register_count) return std::nullopt;
    return entry_variable(static_cast<Word>(slot));
  }};
}

bool has_types(const Signature& signature) {
  const auto is_typed = [](const Parameter& each) { return each.kind == Parameter::structured; };
  return std::ranges::any_of(signature.parameters, is_typed) ||
         std::ranges::any_of(signature.results, is_typed);
}

bool is_called(const Program& program, const Entry& entry) {
  if (program.linkage.exports.contains(entry.signature.name)) return true;
  const Segment& code = program.module.segments.front();
  for (std::size_t offset = 0; offset < code.words.size(); ++offset) {
    const Instruction call = decode(code.words[offset]);
    if (call.opcode == Opcode::call &&
        code.base + static_cast<Number>(offset) + call.number == entry.address)
      return true;
  }
  return std::ranges::find(program.procedures, entry.address, &Entry::address) !=
         program.procedures.end();
}

Interval declared_range(const Parameter& parameter) {
  switch (parameter.kind) {
    case Parameter::scalar: return scalar_range(parameter.size, parameter.is_signed);
    case Parameter::buffer: return {stack_floor, arguments_end};
    case Parameter::fixed: return Interval::just(as_signed(parameter.detail.value));
    default: return unsigned_words;
  }
}

Formula Contracts::renamed(const Formula& formula, const Naming& naming) {
  if (formula.kind == Formula::slot) {
    const auto variable = naming.of_slot(formula.value);
    // The domains take `extended` of anything but a slot to be any integer.
    return variable ? reading_formula(*variable)
                    : Formula{Formula::extended, 1, {number_formula(0)}};
  }
  Formula copy{formula.kind, formula.value};
  for (const Formula& operand : formula.operands) copy.operands.push_back(renamed(operand, naming));
  if (copy.kind == Formula::element && copy.value == 4 && naming.of_word)
    if (const auto address = linear(copy.operands[0]))
      if (const auto cell = naming.of_word(*address)) return reading_formula(*cell);
  return copy;
}

std::optional<Linear> Contracts::product(const Linear& left, const Linear& right) {
  if (Wide{left.constant()} * right.constant() > max_constant ||
      Wide{left.constant()} * right.constant() < -max_constant)
    return std::nullopt;
  Linear sum = left.constant() * right + right.constant() * (left - left.constant());
  std::vector<Product>& products = routine_.products;
  for (const Linear::Term& a : left.terms()) {
    for (const Linear::Term& b : right.terms()) {
      const Variable low = std::min(a.unknown, b.unknown);
      const Variable high = std::max(a.unknown, b.unknown);
      if (high >= base_variable) return std::nullopt;
      auto known = std::ranges::find_if(
          products, [&](const Product& each) { return each.left == low && each.right == high; });
      if (known == products.end()) {
        if (products.size() == max_products) return std::nullopt;
        known = products.insert(known, {routine_.variable_count++, low, high});
      }
      sum.add(Linear::of(known->variable, a.coefficient * b.coefficient));
    }
  }
  return sum;
}

std::optional<Linear> Contracts::linear(const Formula& expression) {
  const Formula::Kind kind = expression.kind;
  if (kind == Formula::number && Interval{-max_constant, max_constant}.contains(expression.value))
    return expression.value;
  if (kind == Formula::slot) return Linear::of(static_cast<Variable>(expression.value));
  if (is_signed_slot(expression)) return linear(expression.operands[0]);
  if (kind != Formula::plus && kind != Formula::minus && kind != Formula::times)
    return std::nullopt;
  const auto a = linear(expression.operands[0]);
  const auto b = linear(expression.operands[1]);
  if (!a || !b) return std::nullopt;
  auto result = kind == Formula::times  ? product(*a, *b)
                : kind == Formula::plus ? *a + *b
                                        : *a - *b;
  return result && is_modest(*result) ? result : std::nullopt;
}

std::optional<Linear> Contracts::end_of(const Parameter& buffer, const Naming& naming) {
  const Formula size = binary(Formula::times, number_formula(buffer.size), buffer.detail);
  return linear(renamed(binary(Formula::plus, reading_formula(buffer.reg), size), naming));
}

void Contracts::state_precondition(const Program& program, const Entry& entry,
                                   std::vector<Statement>& out) {
  const Module& module = program.module;
  const Formula lowest_buffer = is_called(program, entry)
                                    ? reading_formula(entry_variable(stack_register))
                                    : number_formula(arguments_start);
  const Signature& signature = entry.signature;
  const Segment& code = module.segments.front();
  const Number image_size =
      Number{module.segments.back().base} + module.segments.back().size - code.base;
  out.emplace_back(
      Choose{base_variable, {image_start / 4, Number{arguments_start / 4} - image_size}});
  for (Word reg = 0; reg < register_count; ++reg)
    out.emplace_back(Choose{entry_variable(reg), entry_range(reg, signature)});
  const auto assume_at_most = [&](const Formula& value, Number limit) {
    out.emplace_back(Assume{binary(Formula::at_most, value, number_formula(limit))});
  };
  const Formula precondition = renamed(signature.precondition, entry_naming());
  out.emplace_back(Assume{precondition});
  for (const Parameter& parameter : signature.parameters) {
    if (parameter.kind == Parameter::label)
      out.emplace_back(
          Compute{entry_variable(parameter.reg), Opcode::addw, Operand::of(base_variable),
                  Operand::number(parameter.detail.value + entry.address - code.base)});
    if (parameter.kind != Parameter::buffer) continue;
    const Formula size = binary(Formula::times, number_formula(parameter.size),
                                renamed(parameter.detail, entry_naming()));
    out.emplace_back(Assume{
        binary(Formula::at_most, lowest_buffer, reading_formula(entry_variable(parameter.reg)))});
    assume_at_most(size, signed_words.high);
    assume_at_most(binary(Formula::plus, reading_formula(entry_variable(parameter.reg)), size),
                   arguments_end);
  }
  for (Word reg = 0; reg < register_count; ++reg)
    out.emplace_back(Copy{current_variable(reg), Operand::of(entry_variable(reg))});
}

void Contracts::demand(const Formula& condition, std::vector<Statement>& out) {
  const std::vector<Formula>& parts = condition.operands;
  if (condition.kind == Formula::conjunction || condition.kind == Formula::disjunction) {
    for (const Formula& part : parts) demand(part, out);
    return;
  }
  if (condition.kind == Formula::at_most || condition.kind == Formula::same) {
    if (const auto excess = linear(binary(Formula::minus, parts[0], parts[1]))) {
      out.emplace_back(Need{*excess});
      if (condition.kind == Formula::same) out.emplace_back(Need{-*excess});
      return;
    }
  }
  observe_slots(condition, out);
}

void Contracts::demand_value(const Parameter& parameter, std::vector<Statement>& out) {
  const Variable variable = current_variable(parameter.reg);
  if (parameter.kind != Parameter::scalar) {
    out.emplace_back(Observe{variable});
  } else if (parameter.size < 4) {
    const Interval range = declared_range(parameter);
    out.emplace_back(Need{Linear::of(variable) - range.high});
    out.emplace_back(Need{range.low - Linear::of(variable)});
  }
}

}  // namespace fpcc::inference
