#include "producer/obligations/notation.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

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

// Visits each subterm once, and its parts unless `visit` says no.
template <typename Visit>
void traverse(Term term, std::unordered_set<Term>& seen, const Visit& visit) {
  if (!seen.insert(term).second || !visit(term)) return;
  for (Term part : term->parts) traverse(part, seen, visit);
}

Term compute(Term term, std::unordered_map<Term, Term>& done) {
  if (const auto found = done.find(term); found != done.end()) return found->second;
  Terms parts;
  for (Term part : term->parts) parts.push_back(compute(part, done));
  const auto is_literal = [&](std::size_t i) { return parts[i]->kind == Kind::integer; };
  Term result = with_parts(term, parts);
  if (is_call(term, "ifle", 5) && is_literal(2) && is_literal(3))
    result = parts[parts[2]->number <= parts[3]->number ? 4 : 5];
  const bool is_ring =
      is_call(term, "add", 2) || is_call(term, "sub", 2) || is_call(term, "mul", 2);
  if (is_ring && is_literal(1) && is_literal(2)) result = sum_of(linear_form(result));
  if (is_call(term, "div", 2) && is_literal(1) && is_literal(2) && parts[1]->number >= 0 &&
      parts[2]->number > 0)
    result = integer(parts[1]->number / parts[2]->number);
  return done[term] = result;
}

}  // namespace

bool has_kind(const Formula& formula, Formula::Kind kind) {
  return formula.kind == kind || std::ranges::any_of(formula.operands, [&](const Formula& part) {
           return has_kind(part, kind);
         });
}

Term body_at(Term quantifier, Term index) {
  return substitute(quantifier->parts[1]->parts[1], {{quantifier->parts[1]->parts[0], index}});
}

// A term is younger than its parts.
bool occurs(Term part, Term whole) {
  std::unordered_set<Term> seen;
  traverse(whole, seen, [&](Term term) { return term->serial > part->serial; });
  return seen.contains(part);
}

Terms subterms(Term term, const std::function<bool(Term)>& is_wanted) {
  Terms found;
  std::unordered_set<Term> seen;
  traverse(term, seen, [&](Term each) {
    if (is_wanted(each)) found.push_back(each);
    return true;
  });
  return found;
}

Term computed(Term term) {
  std::unordered_map<Term, Term> done;
  return compute(term, done);
}

Term sum_of(const LinearForm& form) {
  Term sum = nullptr;
  mpz_class offset;
  for (const auto& [atom, coefficient] : form) {
    if (atom == number(1)) offset = coefficient;
    if (atom == number(1) || coefficient == 0) continue;
    Term part = coefficient == 1 ? atom : mul(integer(coefficient), atom);
    sum = sum == nullptr ? part : add(sum, part);
  }
  if (sum == nullptr) return integer(offset);
  return offset == 0 ? sum : offset > 0 ? add(sum, integer(offset)) : sub(sum, integer(-offset));
}

Term solved_for(Term x, Term pattern, Term value) {
  if (pattern == x) return value;
  LinearForm gap = linear_form(pattern);
  if (!gap.contains(x)) return nullptr;
  const mpz_class stride = gap[x];
  gap.erase(x);
  if (occurs(x, sum_of(gap))) return nullptr;
  gap = linear_form(sub(value, sum_of(gap)));
  for (auto& [atom, coefficient] : gap) {
    if (coefficient % stride != 0) return nullptr;
    coefficient /= stride;
  }
  return sum_of(gap);
}

Term lambdas(const Terms& variables, Term body) {
  for (std::size_t i = variables.size(); i > 0; --i) body = lambda(variables[i - 1], body);
  return body;
}

Term auxiliaries() {
  static thread_local Term variable = fresh_variable("aux");
  return variable;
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
