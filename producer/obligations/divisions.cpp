// Quotients and remainders by unknowns. The solver could relate them only through products, so the
// slice says that equal operands give equal results.
#include <algorithm>

#include "producer/obligations/slice.hpp"

namespace fpcc::obligations {

using namespace logic;

namespace {

constexpr std::size_t max_pairs = 80;

using Operands = std::pair<Term, Term>;

// An annotation divides magnitudes, so an operand is some value or its negation.
bool may_have_sign(Term operand, int sign) {
  LinearForm form = linear_form(operand);
  form.erase(number(1));
  return form.empty() ||
         std::ranges::any_of(form, [&](const auto& entry) { return sgn(entry.second) == sign; });
}

bool may_be_equal(Term a, Term b) {
  return constant_difference(a, b).value_or(0) == 0 &&
         ((may_have_sign(a, 1) && may_have_sign(b, 1)) ||
          (may_have_sign(a, -1) && may_have_sign(b, -1)));
}

std::vector<Operands> operands_in(Term claims, const std::function<bool(Term)>& is_wanted) {
  std::vector<Operands> found;
  for (Term term : subterms(claims, is_wanted)) {
    const Operands own{term->parts[1], term->parts[2]};
    if (own.second->kind != Kind::integer && !has_bound_variable(term) &&
        std::ranges::count(found, own) == 0)
      found.push_back(own);
  }
  return found;
}

}  // namespace

void Slice::relate_divisions() {
  Terms all{goal_};
  for (const solver::Fact& fact : facts) all.push_back(fact.claim);
  Term claims = call("claims", all);
  const std::vector<Operands> divisions = operands_in(
      claims, [](Term term) { return is_call(term, "div", 2) || is_call(term, "mod", 2); });
  if (divisions.empty()) return;
  std::size_t pairs = 0;
  for (const auto& [a, b] :
       operands_in(claims, [](Term term) { return is_call(term, "truncated", 2); }))
    for (const auto& [x, y] : divisions)
      if (++pairs <= max_pairs) relate_truncation(a, b, x, y);
  pairs = 0;
  for (std::size_t i = 0; i < divisions.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const auto [a, b] = divisions[i];
      const auto [x, y] = divisions[j];
      if (!may_be_equal(a, x) || !may_be_equal(b, y) || ++pairs > max_pairs) continue;
      for (const char* operation : {"div", "mod"})
        add_rule(call("congruence_twice", {constant(operation), a, x, b, y}), {eq(a, x), eq(b, y)},
                 eq(call(operation, {a, b}), call(operation, {x, y})));
    }
  }
}

// The machine's signed division of a by b is that of x by y, if those are their magnitudes.
void Slice::relate_truncation(Term a, Term b, Term x, Term y) {
  const auto has_sign = [](Term value, int sign) {
    return sign < 0 ? lt(value, number(0)) : le(number(0), value);
  };
  Term quotient = call("truncated", {a, b});
  for (const int s : {1, -1}) {
    for (const int t : {1, -1}) {
      if (!may_have_sign(x, s) || !may_have_sign(y, t)) continue;
      const auto sign_is = [](Term value, int sign) {
        return call(sign < 0 ? "sign_negative" : "sign_natural", {value});
      };
      add_rule(call("truncated_magnitudes", {a, b, x, y, number(s), number(t), has_sign(a, s),
                                             has_sign(b, t), sign_is(a, s), sign_is(b, t)}),
               {has_sign(a, s), has_sign(b, t), eq(mul(number(s), a), x), eq(mul(number(t), b), y),
                lt(number(0), y)},
               conjunction(eq(quotient, mul(number(s == t ? 1 : -1), call("div", {x, y}))),
                           eq(sub(a, mul(b, quotient)), mul(number(s), call("mod", {x, y})))));
    }
  }
}

}  // namespace fpcc::obligations
