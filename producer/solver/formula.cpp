#include "producer/solver/formula.hpp"

#include <algorithm>
#include <unordered_set>

namespace fpcc::solver {
namespace {

using namespace logic;

// A product that would be larger than this stays opaque.
constexpr std::size_t most_monomials = 4096;
constexpr std::size_t highest_degree = 32;

bool mentions(Term term, Term variable, std::unordered_set<Term>& seen) {
  if (term == variable) return true;
  if (term->serial < variable->serial || !seen.insert(term).second) return false;
  return std::ranges::any_of(term->parts,
                             [&](Term part) { return mentions(part, variable, seen); });
}

bool is_implication(Term term) {
  if (term->kind != Kind::pi) return false;
  std::unordered_set<Term> seen;
  return term->parts[0] == unused() || !mentions(term->parts[2], term->parts[0], seen);
}

bool is_division(Term term) { return is_call(term, "div", 2) || is_call(term, "mod", 2); }

mpz_class computed(const std::string& operation, const mpz_class& a, const mpz_class& b) {
  if (operation == "add") return a + b;
  if (operation == "sub") return a - b;
  if (operation == "mul") return a * b;
  const mpz_class quotient = b == 0 ? 0 : floor_quotient(a, b);
  return operation == "div" ? quotient : a - quotient * b;
}

}  // namespace

bool Model::satisfies(const Formula* formula) const {
  switch (formula->shape) {
    case Shape::truth: return true;
    case Shape::falsity: return false;
    case Shape::atom: return true_atoms.contains(formula->term);
    case Shape::inequality: return formula->constraint.form.at(integers) >= 0;
    case Shape::equation: return formula->constraint.form.at(integers) == 0;
    case Shape::conjunction: return satisfies(formula->left) && satisfies(formula->right);
    case Shape::disjunction: return satisfies(formula->left) || satisfies(formula->right);
    case Shape::implication: return !satisfies(formula->left) || satisfies(formula->right);
  }
  return false;
}

Factors merged(const Factors& a, const Factors& b) {
  Factors all;
  std::ranges::merge(a, b, std::back_inserter(all));
  return all;
}

const Formula* Translator::formula(Term proposition) {
  if (const auto found = formulas_.find(proposition); found != formulas_.end()) {
    return &found->second;
  }
  Formula result{proposition};
  const std::vector<Term>& parts = proposition->parts;
  const auto connect = [&](Shape shape, Term left, Term right) {
    result.shape = shape;
    result.left = formula(left);
    result.right = formula(right);
  };
  const auto compare = [&](Shape shape, Term low, Term high) {
    result.shape = shape;
    result.low = low;
    result.high = high;
    result.constraint = {polynomial(low).negated(), shape == Shape::equation};
    result.constraint.form.add(polynomial(high));
  };
  if (is_call(proposition, "True", 0)) {
    result.shape = Shape::truth;
  } else if (is_call(proposition, "False", 0)) {
    result.shape = Shape::falsity;
  } else if (is_call(proposition, "le", 2)) {
    compare(Shape::inequality, parts[1], parts[2]);
  } else if (is_call(proposition, "Eq", 3) && is_call(parts[1], "Z", 0)) {
    compare(Shape::equation, parts[2], parts[3]);
  } else if (is_call(proposition, "And", 2)) {
    connect(Shape::conjunction, parts[1], parts[2]);
  } else if (is_call(proposition, "Or", 2)) {
    connect(Shape::disjunction, parts[1], parts[2]);
  } else if (is_call(proposition, "not", 1)) {
    connect(Shape::implication, parts[1], constant("False"));
  } else if (is_implication(proposition)) {
    connect(Shape::implication, parts[1], parts[2]);
  }
  return &formulas_.emplace(proposition, std::move(result)).first->second;
}

const Formula* Translator::negation(const Formula* negated) {
  if (negated->shape == Shape::inequality) return formula(lt(negated->high, negated->low));
  return formula(call("not", {negated->term}));
}

const Formula* Translator::at_least_zero(const Linear& form) {
  Linear low;
  Linear high;
  for (const auto& [number, coefficient] : form.coefficients) {
    (coefficient < 0 ? low : high).coefficients[number] = abs(coefficient);
  }
  (form.constant < 0 ? low : high).constant = abs(form.constant);
  return formula(le(term(low), term(high)));
}

Term Translator::term(const Linear& form) const {
  Term sum = nullptr;
  const auto append = [&](const mpz_class& coefficient, Term unknown) {
    const mpz_class shown = sum == nullptr ? coefficient : abs(coefficient);
    Term part = unknown;
    if (unknown == nullptr) {
      part = integer(shown);
    } else if (shown != 1) {
      part = mul(integer(shown), unknown);
    }
    if (sum == nullptr) {
      sum = part;
    } else {
      sum = coefficient < 0 ? sub(sum, part) : add(sum, part);
    }
  };
  for (const int sign : {1, -1}) {
    for (const auto& [number, coefficient] : form.coefficients) {
      if (sgn(coefficient) == sign) append(coefficient, unknowns_[number].term);
    }
    if (sgn(form.constant) == sign) append(form.constant, nullptr);
  }
  return sum == nullptr ? integer(0) : sum;
}

const Linear& Translator::polynomial(Term number) {
  if (const auto found = polynomials_.find(number); found != polynomials_.end()) {
    return found->second;
  }
  const std::size_t next = unknowns_.size();
  const Linear& result = polynomials_.emplace(number, expand(number)).first->second;
  // A definition mentions its own unknown, so it can only be translated now.
  if (next < unknowns_.size() && unknowns_.back().term == number) define(unknowns_.size() - 1);
  return result;
}

Linear Translator::expand(Term number) {
  const std::vector<Term>& parts = number->parts;
  if (const std::optional<mpz_class> value = literal(number)) return {{}, *value};
  if (is_call(number, "add", 2) || is_call(number, "sub", 2)) {
    Linear sum = polynomial(parts[1]);
    return sum.add(polynomial(parts[2]), parts[0]->name == "add" ? 1 : -1);
  }
  if (!is_call(number, "mul", 2)) return opaque(number);

  const Linear& a = polynomial(parts[1]);
  const Linear& b = polynomial(parts[2]);
  if (a.coefficients.size() * b.coefficients.size() > most_monomials) return opaque(number);
  Linear product;
  product.add(a, b.constant).add({b.coefficients, 0}, a.constant);
  for (const auto& [x, x_times] : a.coefficients) {
    for (const auto& [y, y_times] : b.coefficients) {
      const Factors factors = merged(unknowns_[x].factors, unknowns_[y].factors);
      if (factors.size() > highest_degree) return opaque(number);
      product.add(monomial(factors), x_times * y_times);
    }
  }
  return product;
}

std::optional<mpz_class> Translator::literal(Term number) {
  if (number->kind == Kind::integer) return number->number;
  const bool is_ring_operation =
      is_call(number, "add", 2) || is_call(number, "sub", 2) || is_call(number, "mul", 2);
  if (!is_ring_operation && !is_division(number)) return std::nullopt;
  if (const auto found = literals_.find(number); found != literals_.end()) return found->second;
  const std::optional<mpz_class> a = literal(number->parts[1]);
  const std::optional<mpz_class> b = a ? literal(number->parts[2]) : std::nullopt;
  if (!a || !b) return literals_[number];
  return literals_[number] = computed(number->parts[0]->name, *a, *b);
}

Linear Translator::opaque(Term number) {
  unknowns_.push_back({number, {unknowns_.size()}});
  return Linear::unknown(unknowns_.size() - 1);
}

Linear Translator::monomial(const Factors& factors) {
  if (factors.size() == 1) return Linear::unknown(factors[0]);
  const auto [entry, is_new] = products_.emplace(factors, unknowns_.size());
  if (is_new) {
    Term product = nullptr;
    for (const std::size_t factor : factors) {
      product = product == nullptr ? unknowns_[factor].term : mul(product, unknowns_[factor].term);
    }
    unknowns_.push_back({product, factors});
  }
  return Linear::unknown(entry->second);
}

void Translator::define(std::size_t number) {
  Unknown& unknown = unknowns_[number];
  const std::vector<Term>& parts = unknown.term->parts;
  if (is_division(unknown.term)) {
    Term a = parts[1];
    Term b = parts[2];
    Term rest = call("mod", {a, b});
    Term claim = conjunction(eq(a, add(mul(b, call("div", {a, b})), rest)),
                             conjunction(le(integer(0), rest), lt(rest, b)));
    if (literal(b).value_or(0) > 0) {
      unknown.definition_proof = call("division", {a, b, linear({integer(1)})});
      unknown.definition = formula(claim);
    } else {
      unknown.definition_proof = call("division", {a, b});
      unknown.definition = formula(implies(lt(integer(0), b), claim));
    }
  } else if (is_call(unknown.term, "ifle", 5)) {
    unknown.definition_proof = call("ifle_cases", {parts.begin() + 2, parts.end()});
    unknown.definition =
        formula(disjunction(conjunction(le(parts[2], parts[3]), eq(unknown.term, parts[4])),
                            conjunction(lt(parts[3], parts[2]), eq(unknown.term, parts[5]))));
  }
}

Vocabulary Translator::vocabulary(const Formulas& formulas) const {
  Vocabulary found;
  Formulas queue;
  std::unordered_set<const Formula*> seen;
  std::unordered_set<std::size_t> seen_unknowns;
  const auto reach = [&](const Formula* formula) {
    const bool is_new = formula != nullptr && seen.insert(formula).second;
    if (is_new) queue.push_back(formula);
    return is_new;
  };
  std::unordered_set<Term> defined;
  const auto note = [&](std::size_t number) {
    if (!seen_unknowns.insert(number).second) return;
    found.unknowns.push_back(number);
    const Unknown& unknown = unknowns_[number];
    if (unknown.definition == nullptr || !defined.insert(unknown.definition_proof).second) return;
    found.definitions.push_back({unknown.definition, unknown.definition_proof});
    reach(unknown.definition);
  };
  for (const Formula* formula : formulas) reach(formula);
  for (std::size_t next = 0; next < queue.size();) {
    const Formula* formula = queue[next++];
    reach(formula->left);
    reach(formula->right);
    if (formula->shape == Shape::atom) found.atoms.push_back(formula);
    if (formula->is_arithmetic()) found.comparisons.push_back(formula);
    for (const auto& [number, coefficient] : formula->constraint.form.coefficients) {
      note(number);
      for (const std::size_t factor : unknowns_[number].factors) note(factor);
    }
  }
  return found;
}

}  // namespace fpcc::solver
