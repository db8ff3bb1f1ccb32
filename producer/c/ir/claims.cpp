// Formulas over values: construction, substitution and a linear normal form.
#include "producer/c/ir/claims.hpp"

#include <algorithm>
#include <numeric>

namespace fpcc::c {
namespace {

using inference::floor_divide;

// Sums keep their numbers below this, so that adding two cannot overflow.
constexpr std::int64_t largest = std::int64_t{1} << 61;

bool fits(inference::Wide n) { return -largest < n && n < largest; }

Formula side_of(const Sum& sum, std::int64_t sign) {
  Sum side(number(std::max<std::int64_t>(sign * sum.constant, 0)));
  for (const auto& [term, factor] : sum.terms)
    if (sign * factor > 0) side.terms.emplace_back(term, sign * factor);
  return side.formula();
}

// Of `left - right`, which is at most 0 or is 0.
Formula comparison(Formula::Kind kind, Sum excess) {
  std::int64_t divisor = 0;
  for (const auto& [term, factor] : excess.terms) divisor = std::gcd(divisor, factor);
  if (divisor == 0)
    return excess.constant == 0 || (kind == Formula::at_most && excess.constant < 0) ? always()
                                                                                     : never();
  if (kind == Formula::same && excess.constant % divisor != 0) return never();
  for (auto& [term, factor] : excess.terms) factor /= divisor;
  excess.constant = -floor_divide(-excess.constant, divisor);
  const auto lowers = [](const auto& entry) {
    return entry.second < 0 && entry.first.kind == Formula::slot && entry.first.value < first_bound;
  };
  if (kind == Formula::at_most && excess.constant <= 0 && std::ranges::all_of(excess.terms, lowers))
    return always();
  return combined(kind, side_of(excess, 1), side_of(excess, -1));
}

}  // namespace

Formula combined(Formula::Kind kind, Formula left, Formula right) {
  Formula result{kind};
  result.operands.reserve(2);
  result.operands.push_back(std::move(left));
  result.operands.push_back(std::move(right));
  return result;
}

Formula extended(Formula unsigned_value, Word width) {
  return {Formula::extended, std::int64_t{1} << (8 * width - 1), {std::move(unsigned_value)}};
}

Formula both(Formula p, Formula q) {
  if (p == always() || q == never()) return q;
  if (q == always() || p == never() || p == q) return p;
  return combined(Formula::conjunction, std::move(p), std::move(q));
}

Formula either(Formula p, Formula q) {
  if (p == never() || q == always()) return q;
  if (q == never() || p == always() || p == q) return p;
  return combined(Formula::disjunction, std::move(p), std::move(q));
}

Formula negation(Formula p) {
  if (p.kind == Formula::negation) return std::move(p.operands[0]);
  if (p.kind == Formula::at_most) return less(std::move(p.operands[1]), std::move(p.operands[0]));
  return {Formula::negation, 0, {std::move(p)}};
}

std::vector<Formula> conjuncts(const Formula& condition) {
  if (condition.kind == Formula::always) return {};
  if (condition.kind != Formula::conjunction) return {condition};
  std::vector<Formula> parts = conjuncts(condition.operands[0]);
  std::ranges::move(conjuncts(condition.operands[1]), std::back_inserter(parts));
  return parts;
}

bool contains(const Formula& formula, Formula::Kind kind) {
  return formula.kind == kind || std::ranges::any_of(formula.operands, [&](const Formula& part) {
           return contains(part, kind);
         });
}

void for_each_slot(const Formula& formula, const std::function<void(Value)>& visit) {
  if (formula.kind == Formula::invoke) return;  // its slots are its own
  if (formula.kind == Formula::slot && formula.value < first_bound)
    visit(static_cast<Value>(formula.value));
  for (const Formula& part : formula.operands) for_each_slot(part, visit);
}

Formula substituted(const Formula& formula, const std::function<Formula(Value)>& replacement) {
  if (formula.kind == Formula::invoke) return formula;
  if (formula.kind == Formula::slot && formula.value < first_bound)
    return replacement(static_cast<Value>(formula.value));
  Formula result{formula.kind, formula.value};
  for (const Formula& part : formula.operands)
    result.operands.push_back(substituted(part, replacement));
  return result;
}

Formula with_signature_binders(Formula formula) {
  if ((formula.kind == Formula::slot || formula.kind >= Formula::every) &&
      formula.value >= bound_slots)
    formula.value +=
        formula.value >= first_bound ? bound_slots - first_bound : first_bound - bound_slots;
  for (Formula& part : formula.operands) part = with_signature_binders(std::move(part));
  return formula;
}

Formula with_subscripts(Formula formula) {
  if (formula.kind == Formula::invoke) return formula;
  for (Formula& part : formula.operands) part = with_subscripts(std::move(part));
  if (formula.kind != Formula::element) return formula;
  Sum index(formula.operands[0]);
  if (index.terms.empty() || index.terms[0].first.kind != Formula::slot ||
      index.terms[0].second != 1 || index.constant % formula.value != 0)
    return formula;
  const Formula pointer = index.terms[0].first;
  index.terms.erase(index.terms.begin());
  index.constant /= formula.value;
  for (auto& [term, factor] : index.terms) {
    if (factor % formula.value != 0) return formula;
    factor /= formula.value;
    term = with_subscripts(std::move(term));
  }
  formula.operands[0] = plus(pointer, times(number(formula.value), index.formula()));
  return formula;
}

bool is_plain(const Formula& formula) {
  const bool is_special = (formula.kind >= Formula::choice && formula.kind <= Formula::again) ||
                          formula.kind == Formula::some_of;
  return !is_special && std::ranges::all_of(formula.operands, is_plain);
}

bool mentions_statics(const Formula& formula) {
  bool is_found = false;
  for_each_slot(formula, [&](Value slot) { is_found |= static_in(slot).has_value(); });
  return is_found;
}

void Sum::add(const Formula& expression, std::int64_t factor) {
  const std::vector<Formula>& parts = expression.operands;
  Formula term = expression;
  if (expression.kind == Formula::plus || expression.kind == Formula::minus) {
    add(parts[0], factor);
    return add(parts[1], expression.kind == Formula::plus ? factor : -factor);
  }
  for (Formula& part : term.operands) part = normalised(part);
  const auto is_number = [&](std::size_t i) { return term.operands[i].kind == Formula::number; };
  if (term.kind == Formula::times) {
    for (const std::size_t i : {0U, 1U})
      if (is_number(i) && fits(inference::Wide{factor} * term.operands[i].value))
        return add(term.operands[1 - i], factor * term.operands[i].value);
  } else if (term.kind == Formula::extended && is_number(0)) {
    const std::int64_t n = term.operands[0].value;
    term = number(n < term.value ? n : n - 2 * term.value);
  } else if ((term.kind == Formula::quotient || term.kind == Formula::remainder) && is_number(0) &&
             is_number(1) && term.operands[1].value > 0) {
    const std::int64_t a = term.operands[0].value;
    const std::int64_t b = term.operands[1].value;
    term = number(term.kind == Formula::quotient ? floor_divide(a, b) : (a % b + b) % b);
  }
  if (term.kind == Formula::number && fits(inference::Wide{factor} * term.value + constant)) {
    constant += factor * term.value;
    return;
  }
  const auto known = std::ranges::find(
      terms, term, [](const auto& entry) -> const Formula& { return entry.first; });
  if (known == terms.end() || !fits(known->second + factor)) {
    if (factor != 0) terms.emplace_back(std::move(term), factor);
  } else if ((known->second += factor) == 0) {
    terms.erase(known);
  }
}

Formula Sum::formula() const {
  std::optional<Formula> total;
  const auto append = [&](Formula part, bool subtracts) {
    if (!total && subtracts) total = number(0);
    total = total ? combined(subtracts ? Formula::minus : Formula::plus, std::move(*total),
                             std::move(part))
                  : std::move(part);
  };
  for (const std::int64_t sign : {1, -1}) {
    for (const auto& [term, factor] : terms)
      if (sign * factor > 0)
        append(sign * factor == 1 ? term : times(number(sign * factor), term), sign < 0);
    if (terms.empty()) return number(constant);
    if (sign * constant > 0) append(number(sign * constant), sign < 0);
  }
  return total.value_or(number(0));
}

Formula normalised(const Formula& formula) {
  const auto part = [&](std::size_t i) { return normalised(formula.operands[i]); };
  switch (formula.kind) {
    case Formula::number:
    case Formula::slot:
    case Formula::invoke:
    case Formula::always: return formula;
    case Formula::at_most:
    case Formula::same: {
      Sum excess(formula.operands[0]);
      excess.add(formula.operands[1], -1);
      return comparison(formula.kind, std::move(excess));
    }
    case Formula::conjunction: return both(part(0), part(1));
    case Formula::disjunction: return either(part(0), part(1));
    case Formula::negation: {
      Formula inner = part(0);
      return inner.kind == Formula::at_most ? normalised(negation(std::move(inner)))
                                            : negation(std::move(inner));
    }
    case Formula::every:
    case Formula::some_of: return {formula.kind, formula.value, {part(0), part(1), part(2)}};
    default: return Sum(formula).formula();
  }
}

Formula exact_address(const Function& function, Value pointer) {
  Sum address(number(0));
  for (; function[pointer].op == Op::offset || function[pointer].op == Op::narrow;
       pointer = function[pointer].operands[0]) {
    const Instruction& step = function[pointer];
    if (step.op == Op::narrow) continue;
    const std::optional<Word> known = function.constant_of(step.operands[1]);
    address.add(
        known ? number(inference::as_signed(*known)) : reading(step.operands[1], step.is_signed),
        step.number);
  }
  address.add(word(pointer), 1);
  std::ranges::reverse(address.terms);
  return address.formula();
}

Formula test_of(const Instruction& branch) {
  const bool is_signed = branch.opcode == Opcode::bgts;
  Formula left = reading(branch.operands[0], is_signed);
  Formula right = reading(branch.operands[1], is_signed);
  return branch.opcode == Opcode::beq ? same(std::move(left), std::move(right))
                                      : less(std::move(right), std::move(left));
}

}  // namespace fpcc::c
