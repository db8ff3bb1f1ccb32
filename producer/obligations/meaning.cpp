// Formulas as terms. This mirrors `evaluate` and `holds` in policy/logic, and `calls_only` in
// producer/library/conditions.proof.
#include <algorithm>

#include "consumer/error.hpp"
#include "producer/obligations/functions.hpp"
#include "producer/program/theory.hpp"

namespace fpcc::obligations {

using namespace logic;

namespace {

// One for each depth of nesting, so that equal conditions are the same term.
Terms& bound_variables() {
  static thread_local Terms variables;
  return variables;
}

Term extended(std::int64_t half, Term x) {
  if (half == 0x80000000) return signed_value(x);
  return call("ifle", {constant("Z"), add(x, number(1)), number(half), x,
                       sub(x, mul(number(2), number(half)))});
}

[[noreturn]] void unsupported(const std::string& what) {
  throw Error(Failure::unusable, what + " is not supported");
}

struct Setting {
  SlotValues slots;
  Term memory;
  Term at_call;
  Term at_loop;
  const Formula* function = nullptr;  // whose body this is
  std::size_t depth = 0;
  Term present = memory;

  // The call itself, under its arguments.
  static const Formula& callee_of(const Formula& call) {
    return call.kind == Formula::push ? callee_of(call.operands.at(1)) : call;
  }

  [[nodiscard]] Terms arguments_of(const Formula& call) const {
    if (call.kind != Formula::push) return {};
    Terms arguments = arguments_of(call.operands.at(1));
    arguments.push_back(term(call.operands.at(0)));
    return arguments;
  }

  [[nodiscard]] Term called(const Formula& call) const {
    const Formula& callee = callee_of(call);
    if (callee.kind == Formula::invoke) return application(callee, memory, arguments_of(call));
    if (callee.kind != Formula::again || function == nullptr)
      unsupported("a call of something other than a function");
    return application(*function, memory, arguments_of(call));
  }

  [[nodiscard]] Term quantified(const char* name, const Formula& formula) const {
    Terms& variables = bound_variables();
    while (variables.size() <= depth)
      variables.push_back(
          fresh_variable(variables.empty() ? "k" : "k" + std::to_string(variables.size() + 1)));
    Term k = variables[depth];
    Setting inner = *this;
    inner.slots = [&](std::int64_t slot) { return slot == formula.value ? k : slots(slot); };
    ++inner.depth;
    return call(name, {lambda(k, inner.term(formula.operands.at(2))), term(formula.operands.at(0)),
                       term(formula.operands.at(1))});
  }

  [[nodiscard]] Term term(const Formula& formula) const {
    const auto operand = [&](std::size_t i) { return term(formula.operands.at(i)); };
    const auto binary = [&](const char* name) { return call(name, {operand(0), operand(1)}); };
    switch (formula.kind) {
      case Formula::number: return number(formula.value);
      case Formula::slot: return slots(formula.value);
      case Formula::extended: return extended(formula.value, operand(0));
      case Formula::element: return read(memory, operand(0), number(formula.value));
      case Formula::plus: return binary("add");
      case Formula::minus: return binary("sub");
      case Formula::times: return binary("mul");
      case Formula::quotient: return binary("div");
      case Formula::remainder: return binary("mod");
      case Formula::choice:
        return call("ifle", {constant("Z"), operand(0), operand(1), operand(2), operand(3)});
      case Formula::earlier: {
        Setting then = *this;
        // The slot of a mark's number holds its memory.
        then.memory = formula.value >= first_mark      ? slots(formula.value)
                      : formula.value == at_loop_entry ? at_loop
                      : formula.value == at_present    ? present
                                                       : at_call;
        return then.term(formula.operands.at(0));
      }
      case Formula::push:
      case Formula::invoke:
      case Formula::again: return called(formula);
      case Formula::always: return truth();
      case Formula::at_most: return binary("le");
      case Formula::same: return call("Eq", {constant("Z"), operand(0), operand(1)});
      case Formula::conjunction: return binary("And");
      case Formula::disjunction: return binary("Or");
      case Formula::negation: return call("not", {operand(0)});
      case Formula::every: return quantified("covers", formula);
      case Formula::some_of: return quantified("somewhere", formula);
      default: throw Error(Failure::internal, "a type stands where a condition is expected");
    }
  }

  [[nodiscard]] Term calls_only(const std::function<Term(const Terms&)>& allowed,
                                const Formula& formula, Terms pushed = {}) const {
    const std::vector<Formula>& parts = formula.operands;
    const auto part = [&](std::size_t i) { return calls_only(allowed, parts.at(i), pushed); };
    if (formula.kind == Formula::again) return allowed(pushed);
    if (formula.kind == Formula::invoke || parts.empty()) return truth();
    if (parts.size() == 1) return part(0);
    if (formula.kind == Formula::push) {
      pushed.insert(pushed.begin(), term(parts[0]));
      return conjunction(calls_only(allowed, parts[0]), part(1));
    }
    Term operands = conjunction(part(0), part(1));
    if (formula.kind != Formula::choice) return operands;
    return conjunction(operands, conjunction(implies(le(term(parts[0]), term(parts[1])), part(2)),
                                             implies(lt(term(parts[1]), term(parts[0])), part(3))));
  }
};

Setting inside(const Formula& function, Term memory, const Terms& arguments) {
  if (has_kind(function, Formula::earlier)) unsupported("`old` inside a function");
  const SlotValues slots = [arguments](std::int64_t slot) {
    const auto position = static_cast<std::size_t>(std::max<std::int64_t>(slot, 0));
    return position < arguments.size() ? arguments[position] : number(0);
  };
  return {slots, memory, memory, memory, &function};
}

}  // namespace

Term meaning(const Formula& formula, const SlotValues& slots, Term memory, Term at_call,
             Term at_loop) {
  return Setting{slots, memory, at_call == nullptr ? memory : at_call,
                 at_loop == nullptr ? memory : at_loop}
      .term(formula);
}

bool has_bound_variable(Term term) {
  return std::ranges::any_of(bound_variables(), [&](Term k) { return occurs(k, term); });
}

Term body_of(const Formula& function, Term memory, const Terms& arguments) {
  return inside(function, memory, arguments).term(function.operands.at(1));
}

Term measure_at(const Formula& function, Term memory, const Terms& arguments) {
  Setting setting = inside(function, memory, arguments);
  setting.function = nullptr;
  return setting.term(function.operands.at(0));
}

Term descent_of(const Formula& function, Term memory, const Terms& arguments) {
  const auto is_lower = [&](const Terms& next) {
    return between(number(0), measure_at(function, memory, arguments),
                   measure_at(function, memory, next));
  };
  return inside(function, memory, arguments).calls_only(is_lower, function.operands.at(1));
}

}  // namespace fpcc::obligations
