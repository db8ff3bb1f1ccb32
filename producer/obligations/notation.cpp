#include "producer/obligations/notation.hpp"

#include <algorithm>
#include <unordered_map>

#include "consumer/error.hpp"

namespace fpcc::obligations {
namespace {

using namespace logic;

// Replaces the `self` that is `depth` binders out by a closed shape.
Formula close_over(Formula shape, const Formula& self, std::int64_t depth = 0) {
  if (shape.kind == Formula::self_shape && shape.value == depth) return self;
  for (Formula& operand : shape.operands)
    operand =
        close_over(std::move(operand), self, depth + (shape.kind == Formula::rec_shape ? 1 : 0));
  return shape;
}

Term extended(std::int64_t half, Term x) {
  if (half == 0x80000000) return signed_value(x);
  return call("ifle", {constant("Z"), add(x, number(1)), number(half), x,
                       sub(x, mul(number(2), number(half)))});
}

void accumulate(LinearForm& sum, const mpz_class& factor, Term term) {
  const bool is_product = is_call(term, "mul", 2);
  if (term->kind == Kind::integer) {
    sum[number(1)] += factor * term->number;
  } else if (is_call(term, "add", 2) || is_call(term, "sub", 2)) {
    accumulate(sum, factor, term->parts[1]);
    accumulate(sum, is_call(term, "add", 2) ? factor : -factor, term->parts[2]);
  } else if (is_product && term->parts[1]->kind == Kind::integer) {
    accumulate(sum, factor * term->parts[1]->number, term->parts[2]);
  } else if (is_product && term->parts[2]->kind == Kind::integer) {
    accumulate(sum, factor * term->parts[2]->number, term->parts[1]);
  } else {
    sum[term] += factor;
  }
}

Term replace(Term term, std::unordered_map<Term, Term>& done) {
  if (const auto found = done.find(term); found != done.end()) return found->second;
  Terms parts;
  for (Term part : term->parts) parts.push_back(replace(part, done));
  return done[term] = with_parts(term, parts);
}

}  // namespace

Term lambdas(const Terms& variables, Term body) {
  for (std::size_t i = variables.size(); i > 0; --i) body = lambda(variables[i - 1], body);
  return body;
}

Term auxiliaries() {
  static thread_local Term variable = fresh_variable("aux");
  return variable;
}

Term meaning(const Formula& formula, const SlotValues& slots, Term memory, Term at_call) {
  if (at_call == nullptr) at_call = memory;
  const auto operand = [&](std::size_t i) {
    return meaning(formula.operands.at(i), slots, memory, at_call);
  };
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
    case Formula::earlier: return meaning(formula.operands.at(0), slots, at_call, at_call);
    case Formula::always: return truth();
    case Formula::at_most: return binary("le");
    case Formula::same: return call("Eq", {constant("Z"), operand(0), operand(1)});
    case Formula::conjunction: return binary("And");
    case Formula::disjunction: return binary("Or");
    case Formula::negation: return call("not", {operand(0)});
    case Formula::every: {
      Term k = fresh_variable("k");
      const SlotValues inner = [&](std::int64_t slot) {
        return slot == formula.value ? k : slots(slot);
      };
      return call("covers", {lambda(k, meaning(formula.operands.at(2), inner, memory, at_call)),
                             operand(0), operand(1)});
    }
    default: throw Error(Failure::internal, "a type stands where a condition is expected");
  }
}

Term shape_term(const Formula& shape) {
  const FormulaForm& form = formula_forms.at(shape.kind);
  Terms arguments;
  if (form.has_value) arguments.push_back(number(shape.value));
  for (const Formula& operand : shape.operands) arguments.push_back(shape_term(operand));
  return call(form.constructor, arguments);
}

Formula shape_formula(Term shape) {
  const std::string& name = (shape->parts.empty() ? shape : shape->parts[0])->name;
  const auto* form = std::ranges::find(formula_forms, name, &FormulaForm::constructor);
  Formula result{static_cast<Formula::Kind>(form - formula_forms.begin())};
  if (form->has_value) result.value = shape->parts[1]->number.get_si();
  for (std::size_t i = form->has_value ? 2 : 1; i < shape->parts.size(); ++i)
    result.operands.push_back(shape_formula(shape->parts[i]));
  return result;
}

Term has_type(const Formula& shape, Term start, Term limit, Term memory, Term word) {
  const auto part = [&](std::size_t i, Term at) {
    return has_type(shape.operands.at(i), start, limit, memory, at);
  };
  switch (shape.kind) {
    case Formula::int_shape: return truth();
    case Formula::con_shape: return eq(number(shape.value), word);
    case Formula::ref_shape:
      return conjunction(le(start, word),
                         conjunction(between(start, limit, word),
                                     part(0, read(memory, mul(number(4), word), number(4)))));
    case Formula::offset_shape: return part(0, add(word, number(shape.value)));
    case Formula::union_shape: return call("Or", {part(0, word), part(1, word)});
    case Formula::intersection_shape: return call("And", {part(0, word), part(1, word)});
    default: return typed(shape_term(shape), start, limit, memory, word);
  }
}

Formula unrolled(const Formula& recursive) {
  return close_over(recursive.operands.at(0), recursive);
}

Term unrolled(Term atom) {
  return has_type(unrolled(shape_formula(atom->parts[1])), atom->parts[2], atom->parts[3],
                  atom->parts[4], atom->parts[5]);
}

void collect_recursive(const Formula& shape, std::vector<Formula>& found) {
  if (shape.kind != Formula::rec_shape) {
    for (const Formula& operand : shape.operands) collect_recursive(operand, found);
  } else if (std::ranges::find(found, shape) == found.end()) {
    found.push_back(shape);
    collect_recursive(unrolled(shape), found);
  }
}

Term substitute(Term term, const Substitution& values) {
  std::unordered_map<Term, Term> done(values.begin(), values.end());
  return replace(term, done);
}

LinearForm linear_form(Term term) {
  LinearForm sum;
  accumulate(sum, 1, term);
  std::erase_if(sum, [](const auto& entry) { return entry.second == 0; });
  return sum;
}

std::optional<mpz_class> constant_difference(Term a, Term b) {
  LinearForm difference = linear_form(sub(a, b));
  const mpz_class offset = difference[number(1)];
  return difference.size() == 1 ? std::optional(offset) : std::nullopt;
}

}  // namespace fpcc::obligations
