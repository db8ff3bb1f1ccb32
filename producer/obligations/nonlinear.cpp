// Equalities between nonlinear terms, of which the solver knows only signs and monotonicity.
#include <algorithm>

#include "producer/obligations/slice.hpp"

namespace fpcc::obligations {

using namespace logic;

namespace {

constexpr std::size_t max_rules = 80;
constexpr std::size_t max_factors = 4;
constexpr std::size_t max_related_terms = 32;

// The factors of each term of a polynomial.
std::vector<Terms> monomials_of(Term polynomial) {
  std::vector<Terms> found;
  for (const auto& [atom, coefficient] : linear_form(polynomial)) {
    if (!is_call(atom, "mul", 2)) {
      found.push_back(atom == number(1) ? Terms{} : Terms{atom});
      continue;
    }
    const std::vector<Terms> rights = monomials_of(atom->parts[2]);
    for (const Terms& left : monomials_of(atom->parts[1]))
      for (std::size_t i = 0; i < rights.size() && found.size() < max_rules; ++i)
        std::ranges::merge(left, rights[i], std::back_inserter(found.emplace_back()), BySerial());
  }
  return found;
}

Term product_without(const Terms& factors, std::size_t left_out) {
  Term product = nullptr;
  for (std::size_t i = 0; i < factors.size(); ++i)
    if (i != left_out) product = product == nullptr ? factors[i] : mul(product, factors[i]);
  return product;
}

bool is_product(Term term) { return is_nonlinear(term) && is_call(term, "mul", 2); }

Terms closed_subterms(const Terms& claims, const std::function<bool(Term)>& is_wanted) {
  return subterms(call("claims", claims),
                  [&](Term term) { return is_wanted(term) && !has_bound_variable(term); });
}

// Finds the terms that differ by a constant wherever the claims hold, with products left opaque.
class Classes {
 public:
  Classes(solver::Solver& solver, const Terms& claims, const Terms& products) : solver_(solver) {
    for (Term product : products) opaque_[product] = fresh_variable("product");
    claims_ = substitute(call("claims", claims), opaque_)->parts;
    claims_.erase(claims_.begin());
    is_contradictory = is_entailed(falsity());
    for (Term literal :
         subterms(call("claims", claims), [](Term term) { return term->kind == Kind::integer; }))
      if (cmp(literal->number, 1) > 0 && cmp(literal->number, INT32_MAX) < 0)
        limits_.push_back(literal);
    std::ranges::sort(limits_, {}, &Node::number);
  }

  bool is_contradictory = false;

  // The least literal of the claims that the term cannot pass, or null.
  Term upper_bound(Term term) {
    const auto found = std::ranges::partition_point(limits_, [&](Term limit) {
      return solver_.decide(claims_, le(substitute(term, opaque_), limit)).verdict !=
             solver::Verdict::valid;
    });
    return found == limits_.end() ? nullptr : *found;
  }

  // An earlier term plus a constant, or null if this one is the first of its class.
  std::optional<std::pair<Term, mpz_class>> add(Term term) {
    Term own = substitute(term, opaque_);
    for (const auto& [first, abstract] : firsts_) {
      const std::optional<mpz_class> gap = gap_in_models(own, abstract);
      if (gap && is_entailed(eq(own, logic::add(abstract, integer(*gap)))))
        return std::pair(first, *gap);
    }
    firsts_.emplace_back(term, own);
    return std::nullopt;
  }

 private:
  bool is_entailed(Term claim) {
    const solver::Answer answer = solver_.decide(claims_, claim);
    if (answer.verdict == solver::Verdict::invalid)
      (models_.emplace_back(answer.model))[number(0)] = 0;
    return answer.verdict == solver::Verdict::valid;
  }

  [[nodiscard]] std::optional<mpz_class> gap_in_models(Term a, Term b) const {
    std::optional<mpz_class> gap;
    for (const auto& model : models_) {
      if (!model.contains(a) || !model.contains(b)) return std::nullopt;
      if (gap && *gap != model.at(a) - model.at(b)) return std::nullopt;
      gap = model.at(a) - model.at(b);
    }
    return gap;
  }

  solver::Solver& solver_;
  Substitution opaque_;
  Terms claims_;
  Terms limits_;
  std::vector<std::map<Term, mpz_class, BySerial>> models_;
  std::vector<std::pair<Term, Term>> firsts_{{number(0), number(0)}};
};

}  // namespace

Terms Slice::claims_with_goal() const {
  Terms claims;
  for (const solver::Fact& fact : facts) claims.push_back(fact.claim);
  claims.push_back(call("not", {goal_}));
  return claims;
}

// Each factor is rewritten to the first of its class, and that to whatever defines one of them.
bool Slice::relate_products(solver::Solver& solver) {
  const Terms claims = claims_with_goal();
  const Terms products = closed_subterms(claims, is_product);
  if (products.empty()) return false;
  std::multimap<Term, Term, BySerial> definitions;
  for (Term choice : closed_subterms(claims, [](Term term) { return is_call(term, "ifle", 5); }))
    for (const std::size_t branch : {4U, 5U}) definitions.emplace(choice, choice->parts[branch]);
  for (Term equation : closed_subterms(claims, [](Term term) { return is_call(term, "Eq", 3); }))
    if (is_product(equation->parts[3]) &&
        monomials_of(equation->parts[2]) == std::vector<Terms>{{equation->parts[2]}})
      definitions.emplace(equation->parts[2], equation->parts[3]);
  Terms terms;
  const auto note = [&](Term term) {
    if (std::ranges::count(terms, term) == 0 && terms.size() < max_related_terms)
      terms.push_back(term);
  };
  for (Term product : products)
    for (const Terms& factors : monomials_of(product)) std::ranges::for_each(factors, note);
  for (const auto& [term, definition] : definitions) note(term);
  std::ranges::sort(terms, BySerial());
  Classes classes(solver, claims, products);
  if (classes.is_contradictory) return false;
  const std::size_t before = facts.size();
  for (Term product : products) {
    for (const Terms& factors : monomials_of(product)) {
      for (std::size_t i = 0; i < 2 && factors.size() == 2; ++i) {
        Term limit = classes.upper_bound(factors[i]);
        if (limit == nullptr) continue;
        Term room = sub(limit, factors[i]);
        add_rule(call("mul_nonnegative", {room, factors[1 - i]}),
                 {le(number(0), room), le(number(0), factors[1 - i])},
                 le(number(0), mul(room, factors[1 - i])));
      }
    }
  }
  std::multimap<Term, Term, BySerial> values;
  for (Term term : terms) {
    const auto found = classes.add(term);
    const auto [first, gap] = found.value_or(std::pair<Term, mpz_class>(term, 0));
    if (found) values.emplace(term, add(first, integer(gap)));
    for (auto [each, end] = definitions.equal_range(term); each != end; ++each)
      values.emplace(first, sub(each->second, integer(gap)));
  }
  multiply_equations(products, values);
  return facts.size() > before;
}

// Equal operands give equal results.
void Slice::relate_divisions() {
  const Terms divisions = closed_subterms(
      claims_with_goal(), [](Term term) { return is_nonlinear(term) && !is_product(term); });
  std::size_t rules = 0;
  for (std::size_t i = 0; i < divisions.size(); ++i) {
    for (std::size_t j = 0; j < i && rules < max_rules; ++j) {
      const Terms& own = divisions[i]->parts;
      const Terms& other = divisions[j]->parts;
      if (own[0] != other[0]) continue;
      ++rules;
      add_rule(call("congruence_twice", {own[0], own[1], other[1], own[2], other[2]}),
               {eq(own[1], other[1]), eq(own[2], other[2])}, eq(divisions[i], divisions[j]));
    }
  }
}

// Multiplies each equation by whatever its left side is multiplied by.
void Slice::multiply_equations(const Terms& products,
                               const std::multimap<Term, Term, BySerial>& values) {
  std::vector<Terms> monomials;
  const auto note = [&](Term product) {
    for (Terms& factors : monomials_of(product))
      if (factors.size() > 1 && factors.size() <= max_factors &&
          std::ranges::find(monomials, factors) == monomials.end())
        monomials.push_back(std::move(factors));
  };
  std::ranges::for_each(products, note);
  const std::size_t limit = facts.size() + max_rules;
  for (std::size_t next = 0; next < monomials.size() && facts.size() < limit; ++next) {
    const Terms factors = monomials[next];
    // One factor at a time will do, since the others stay in the result.
    const std::size_t before = facts.size();
    for (std::size_t i = factors.size(); i-- > 0 && facts.size() == before;) {
      Term rest = product_without(factors, i);
      for (auto [each, end] = values.equal_range(factors[i]); each != end; ++each) {
        const auto [factor, value] = *each;
        add_rule(call("product_equal", {factor, value, rest}), {eq(factor, value)},
                 eq(mul(factor, rest), mul(value, rest)));
        note(mul(value, rest));
      }
    }
  }
}

}  // namespace fpcc::obligations
