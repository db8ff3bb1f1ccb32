// Prints formulas, shapes and signatures in the syntax that the text readers take.
#include "consumer/io/source_syntax.hpp"

#include <algorithm>
#include <optional>

#include "consumer/io/function_names.hpp"
#include "consumer/io/plain_names.hpp"
#include "consumer/reader/policy_text.hpp"

namespace fpcc {
namespace {

enum Precedence { quantifier, either, both, comparison, sum, product, atom };

struct Text {
  std::string text;
  Precedence precedence = atom;

  [[nodiscard]] std::string at_least(int needed) const {
    return precedence >= needed ? text : "(" + text + ")";
  }
};

bool is_number(const Formula& formula, std::int64_t value) {
  return formula.kind == Formula::number && formula.value == value;
}

bool mentions(const Formula& formula, Formula::Kind kind, std::int64_t value) {
  if (formula.kind == kind && formula.value == value) return true;
  const std::int64_t inner =
      value + (kind == Formula::self_shape && formula.kind == Formula::rec_shape);
  return std::ranges::any_of(formula.operands,
                             [&](const Formula& part) { return mentions(part, kind, inner); });
}

const Formula* field_target(const Formula& shape, std::int64_t offset) {
  const bool is_field = shape.kind == Formula::offset_shape && shape.value == offset &&
                        shape.operands[0].kind == Formula::ref_shape;
  return is_field ? &shape.operands[0].operands[0] : nullptr;
}

// Empty unless the shape is what record(...) stands for.
std::vector<const Formula*> record_fields(const Formula& shape) {
  std::vector<const Formula*> fields;
  for (const Formula* rest = &shape;; rest = &rest->operands[1]) {
    const bool is_last = rest->kind != Formula::intersection_shape;
    fields.push_back(field_target(is_last ? *rest : rest->operands[0], std::ssize(fields)));
    if (fields.back() == nullptr) return {};
    if (is_last) return fields;
  }
}

// Null unless the shape is what list(...) stands for.
const Formula* list_element(const Formula& shape) {
  if (shape.operands[0].kind != Formula::union_shape) return nullptr;
  const auto empty = record_fields(shape.operands[0].operands[0]);
  const auto cell = record_fields(shape.operands[0].operands[1]);
  const bool is_list = empty.size() == 1 && *empty[0] == Formula{Formula::con_shape, 0} &&
                       cell.size() == 3 && *cell[0] == Formula{Formula::con_shape, 1} &&
                       *cell[2] == Formula{Formula::self_shape, 0} &&
                       !mentions(*cell[1], Formula::self_shape, 0);
  return is_list ? cell[1] : nullptr;
}

class Printer {
 public:
  explicit Printer(Scope scope) : scope_(std::move(scope)) {}

  Text print(const Formula& formula) {
    if (auto name = named(formula)) return {*name};
    const std::string value = std::to_string(formula.value);
    switch (formula.kind) {
      case Formula::number: return {value};
      case Formula::slot: return {"slot(" + value + ")"};
      case Formula::extended:
        if (formula.value == 0x80000000) return call("signed", {inner(formula)});
        return call("extended", {value, inner(formula)});
      case Formula::element: return call("element", {value, inner(formula)});
      case Formula::plus: return infix(formula, " + ", sum);
      case Formula::minus:
        if (is_number(formula.operands[0], 0))
          return {"-" + print(formula.operands[1]).at_least(atom), product};
        return infix(formula, " - ", sum);
      case Formula::times: return infix(formula, " * ", product);
      case Formula::quotient: return infix(formula, " / ", product);
      case Formula::remainder: return infix(formula, " % ", product);
      case Formula::choice:
        return {"if " + at_most(formula.operands[0], formula.operands[1]).text + " then " +
                    print(formula.operands[2]).text + " else " + print(formula.operands[3]).text,
                quantifier};
      case Formula::earlier: return call("old", {inner(formula)});
      case Formula::push:
      case Formula::invoke:
      case Formula::again: return function_call(formula);
      case Formula::always: return {"true"};
      case Formula::at_most: return at_most(formula.operands[0], formula.operands[1]);
      case Formula::same: return infix(formula, " == ", comparison);
      case Formula::conjunction: return infix(formula, " && ", both);
      case Formula::disjunction: return infix(formula, " || ", either);
      case Formula::negation: return negation(formula.operands[0]);
      case Formula::every: return quantified("forall ", formula);
      case Formula::some_of: return quantified("exists ", formula);
      case Formula::int_shape: return {"int"};
      case Formula::con_shape: return {"const " + value};
      case Formula::ref_shape: return call("ref", {inner(formula)});
      case Formula::offset_shape:
      case Formula::intersection_shape: return fields(formula);
      case Formula::union_shape: return {infix_right(formula, " | ", either), either};
      case Formula::rec_shape: return recursive(formula);
      case Formula::self_shape: break;
    }
    const bool is_bound = formula.value >= 0 && formula.value < std::ssize(selves_);
    return {is_bound ? selves_.rbegin()[formula.value] : "self(" + value + ")"};
  }

 private:
  static Text call(const std::string& name, const std::vector<std::string>& arguments) {
    std::string list;
    for (const std::string& argument : arguments) list += (list.empty() ? "" : ", ") + argument;
    return {name + "(" + list + ")"};
  }

  std::string inner(const Formula& formula) { return print(formula.operands[0]).text; }

  Text infix(const Formula& left, const char* symbol, const Formula& right, Precedence level) {
    return {print(left).at_least(level) + symbol + print(right).at_least(level + 1), level};
  }
  Text infix(const Formula& formula, const char* symbol, Precedence level) {
    return infix(formula.operands[0], symbol, formula.operands[1], level);
  }
  std::string infix_right(const Formula& formula, const char* symbol, Precedence level) {
    return print(formula.operands[0]).at_least(level + 1) + symbol +
           print(formula.operands[1]).at_least(level);
  }

  std::optional<std::string> named(const Formula& formula) {
    for (const auto& [name, meaning] : scope_) {
      if (meaning.arguments > 0) continue;
      if (meaning.formula == formula && formula.kind != Formula::number) return name;
      if (const Formula* index = index_into(meaning, formula))
        return name + "[" + print(*index).text + "]";
    }
    return std::nullopt;
  }

  static const Formula* index_into(const Meaning& array, const Formula& formula) {
    if (array.size == 0 || array.size > 4) return nullptr;
    const bool is_extended = formula.kind == Formula::extended &&
                             formula.value == std::int64_t{1} << (8 * array.size - 1);
    if (is_extended != array.is_signed) return nullptr;
    const Formula& element = is_extended ? formula.operands[0] : formula;
    if (element.kind != Formula::element || element.value != array.size) return nullptr;
    const Formula& address = element.operands[0];
    if (address.kind != Formula::plus || address.operands[0] != array.formula) return nullptr;
    const Formula& offset = address.operands[1];
    const bool is_scaled =
        offset.kind == Formula::times && is_number(offset.operands[0], array.stride);
    return is_scaled ? &offset.operands[1] : nullptr;
  }

  Text at_most(const Formula& left, const Formula& right) {
    if (left.kind == Formula::plus && is_number(left.operands[1], 1))
      return infix(left.operands[0], " < ", right, comparison);
    return infix(left, " <= ", right, comparison);
  }

  Text negation(const Formula& denied) {
    if (denied.kind == Formula::same) return infix(denied, " != ", comparison);
    return {"!" + print(denied).at_least(atom)};
  }

  [[nodiscard]] std::string unused_name(const std::string& stem) const {
    std::string name = stem;
    for (int n = 2; scope_.contains(name) || std::ranges::count(selves_, name) != 0; ++n)
      name = stem + std::to_string(n);
    return name;
  }

  // If the scope has no name for a function, its definition stands where it is called.
  Text function_call(const Formula& formula) {
    std::vector<std::string> arguments;
    const Formula* called = &formula;
    for (; called->kind == Formula::push; called = &called->operands[1])
      arguments.insert(arguments.begin(), inner(*called));
    for (const auto& [name, meaning] : scope_)
      if (meaning.arguments > 0 && meaning.arguments == arguments.size() &&
          meaning.formula == *called)
        return call(name, arguments);
    if (called->kind == Formula::again) return call("again", arguments);
    if (called->kind != Formula::invoke)
      return call("with_arguments(" + print(*called).text + ")", arguments);
    Printer inside({});
    return call("(function decreases " + inside.print(called->operands[0]).text + " = " +
                    inside.print(called->operands[1]).text + ")",
                arguments);
  }

  Text quantified(const std::string& word, const Formula& formula) {
    const std::string name = unused_name("k");
    Scope inside = scope_;
    // A binary may bind a parameter's slot, whose name would then mislead.
    std::erase_if(inside, [&](const auto& entry) {
      return entry.second.arguments == 0 &&
             mentions(entry.second.formula, Formula::slot, formula.value);
    });
    inside[name] = {{Formula::slot, formula.value}};
    return {word + name + " in " + inner(formula) + " .. " + print(formula.operands[1]).text +
                ": " + Printer(inside).print(formula.operands[2]).text,
            quantifier};
  }

  Text fields(const Formula& shape) {
    std::vector<std::string> parts;
    for (const Formula* field : record_fields(shape)) parts.push_back(print(*field).text);
    if (!parts.empty()) return call("record", parts);
    if (shape.kind == Formula::intersection_shape) return {infix_right(shape, " & ", both), both};
    if (const Formula* target = field_target(shape, shape.value))
      return call("field", {std::to_string(shape.value), print(*target).text});
    return call("offset", {std::to_string(shape.value), inner(shape)});
  }

  Text recursive(const Formula& shape) {
    const Formula* element = list_element(shape);
    selves_.push_back(element != nullptr ? "" : unused_name("t"));
    Text text = element != nullptr ? call("list", {print(*element).text})
                                   : call("rec", {selves_.back(), inner(shape)});
    selves_.pop_back();
    return text;
  }

  Scope scope_;
  std::vector<std::string> selves_;
};

std::string print_parameter(const Parameter& parameter, const Scope& scope) {
  const std::string reg = "r" + std::to_string(parameter.reg);
  const std::string declared = reg + " " + parameter.name + ": ";
  switch (parameter.kind) {
    case Parameter::scalar: return declared + print_scalar_type(parameter);
    case Parameter::buffer:
      return declared + (parameter.is_writable ? "" : "const ") + print_scalar_type(parameter) +
             "[" + print_formula(parameter.detail, scope) + "]";
    case Parameter::structured: return declared + print_formula(parameter.detail);
    case Parameter::fixed: return reg + " = " + print_formula(parameter.detail);
    case Parameter::label: break;
  }
  return reg + " = " + parameter.name;
}

std::string print_parameters(const std::vector<Parameter>& parameters, const Scope& scope) {
  std::string list;
  for (const Parameter& parameter : parameters)
    list += (list.empty() ? "" : ", ") + print_parameter(parameter, scope);
  return "(" + list + ")";
}

// `functions` has those that it calls, and gets this one.
std::string print_function(const std::string& name, const FunctionUse& use, Scope& functions) {
  Scope inside = functions;
  std::string list;
  for (const auto& [parameter, meaning] : parameters_of(use)) {
    inside[parameter] = meaning;
    list += (list.empty() ? "" : ", ") + parameter;
    if (meaning.size > 0)
      list +=
          ": " + print_scalar_type({.size = meaning.size, .is_signed = meaning.is_signed}) + "[]";
  }
  const std::string measure = print_formula(use.function->operands[0], inside);
  inside[name] = {.formula = {Formula::again}, .arguments = use.arguments};
  functions[name] = {.formula = *use.function, .arguments = use.arguments};
  return "function " + name + "(" + list + ") decreases " + measure + " = " +
         print_formula(use.function->operands[1], inside);
}

// Adds the names to both scopes.
std::vector<std::string> print_functions(const Signature& signature, Scope& before, Scope& after) {
  std::vector<FunctionUse> uses;
  for (const Parameter& parameter : signature.parameters) collect_functions(parameter.detail, uses);
  collect_functions(signature.precondition, uses);
  collect_functions(signature.postcondition, uses);
  Scope functions;
  std::vector<std::string> definitions;
  for (const FunctionUse& use : uses) {
    std::string name = "f" + std::to_string(definitions.size() + 1);
    while (after.contains(name)) name += '_';
    definitions.push_back(print_function(name, use, functions));
  }
  before.insert(functions.begin(), functions.end());
  after.insert(functions.begin(), functions.end());
  return definitions;
}

}  // namespace

std::string print_formula(const Formula& formula, const Scope& scope) {
  return Printer(scope).print(formula).text;
}

std::string print_formula(const Formula& formula, const SlotNames& names) {
  Scope scope;
  for (const auto& [slot, name] : names) scope[name] = {{Formula::slot, slot}};
  return print_formula(formula, scope);
}

std::string print_scalar_type(const Parameter& parameter) {
  return (parameter.is_signed ? "i" : "u") + std::to_string(8 * parameter.size);
}

std::string print_signature(const Signature& given, const std::string& clause_separator) {
  const Signature signature = with_plain_names(given);
  Scope before = parameter_scope(signature.parameters, 0);
  Scope after = parameter_scope(signature.results, result_slots);
  after.insert(before.begin(), before.end());
  const std::vector<std::string> functions = print_functions(signature, before, after);
  std::string text = signature.name + print_parameters(signature.parameters, before);
  if (!signature.results.empty()) text += " -> " + print_parameters(signature.results, before);
  if (signature.precondition.kind != Formula::always)
    text += clause_separator + "requires " + print_formula(signature.precondition, before);
  if (signature.postcondition.kind != Formula::always)
    text += clause_separator + "ensures " + print_formula(signature.postcondition, after);
  if (signature.stack != 0) text += clause_separator + "stack " + std::to_string(signature.stack);
  for (const std::string& function : functions) text += clause_separator + "where " + function;
  return text;
}

}  // namespace fpcc
