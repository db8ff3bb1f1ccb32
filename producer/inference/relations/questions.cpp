// What a relational state says of its variables: ranges, entailment, inclusion and its translation.
#include <numeric>

#include "producer/inference/relations/lattice.hpp"
#include "producer/inference/relations/relations.hpp"

namespace fpcc::inference {
namespace {

// The same congruence with the smallest coefficients.
Linear residues(const Linear& form, Number modulus) {
  const auto residue = [&](Number n) {
    return n == 1 ? n : n - modulus * floor_divide(n + modulus / 2, modulus);
  };
  Linear reduced = residue(form.constant());
  for (const auto& [variable, coefficient] : form.terms())
    reduced.add(Linear::of(variable, residue(coefficient)));
  return reduced;
}

// Each coordinate of the lattice is a fraction of the variables that has to be whole.
void add_congruences(const std::vector<Binding>& ordered, Budget& budget,
                     std::vector<Fact>& facts) {
  std::vector<Linear> rows;
  for (const Binding& binding : ordered) rows.push_back(binding.value);
  if (std::ranges::all_of(rows, [](const Linear& row) {
        return row.largest_coefficient() <= 1 && row.terms().size() <= 1;
      }))
    return;
  const Lattice lattice = common_lattice(rows, rows, budget);
  std::vector<std::pair<Linear, Number>> fractions;
  for (const std::size_t row : lattice.pivots) {
    const std::span<const Linear::Term> terms = lattice.rows[row].terms();
    Linear numerator = Linear::of(ordered[row].variable) - lattice.rows[row].constant();
    Number denominator = 1;
    for (const auto& [earlier, coefficient] : terms.first(terms.size() - 1)) {
      const auto& [above, below] = fractions[earlier];
      const Number common = std::gcd(denominator, below);
      numerator.scale(below / common)
          .add(above, exact(Wide{-coefficient} * (denominator / common)));
      denominator = exact(Wide{denominator} * (below / common));
    }
    denominator = exact(Wide{denominator} * terms.back().coefficient);
    if (terms.back().coefficient > 1)
      facts.push_back({{residues(numerator, denominator), true}, denominator});
    fractions.emplace_back(std::move(numerator), denominator);
  }
}

Polyhedron without_redundancy(const Polyhedron& polyhedron, Budget& budget) {
  Simplex simplex(polyhedron, budget);
  Polyhedron kept{polyhedron.bounds};
  for (std::size_t i = polyhedron.constraints.size(); i-- > 0;)
    if (!simplex.drop_constraint(i)) kept.constraints.push_back(polyhedron.constraints[i]);
  for (auto symbol = static_cast<Unknown>(kept.bounds.size()); symbol-- > 0;) {
    if (simplex.drop_bound(symbol, true)) kept.bounds[symbol].high = infinity;
    if (simplex.drop_bound(symbol, false)) kept.bounds[symbol].low = -infinity;
  }
  return kept;
}

}  // namespace

bool Relations::mentions_product(const Linear& form) const {
  return std::ranges::any_of(context_->products, [&](const Product& product) {
    return form.coefficient(product.variable) != 0;
  });
}

Relations Relations::with_products() const {
  Relations copy = *this;
  if (!context_->products.empty()) copy.bind_products();
  return copy;
}

Interval Relations::range(const Linear& form) const {
  if (is_empty_) return Interval::none();
  const auto range_in = [&](const Relations& state) {
    const auto symbolic = state.in_symbols(form);
    return symbolic ? state.values_of(*symbolic) : Interval{};
  };
  return mentions_product(form) ? range_in(with_products()) : range_in(*this);
}

Number Relations::stride(const Linear& form) const {
  const auto symbolic = mentions_product(form) ? std::nullopt : in_symbols(form);
  return symbolic.value_or(form).content();
}

std::vector<Variable> Relations::variables() const {
  std::vector<Variable> listed;
  for (const Binding& binding : values_)
    if (!mentions_product(Linear::of(binding.variable))) listed.push_back(binding.variable);
  return listed;
}

bool Relations::entails(const Fact& fact, Simplex& simplex) const {
  if (is_empty_) return true;
  if (fact.premise) {
    const auto subject = in_symbols(fact.premise->form);
    if (!subject) return false;
    const Relations supposed = supposing({*subject, fact.premise->is_equality});
    Simplex own(supposed.polyhedron_, context_->budget);
    return supposed.entails({fact.claim, fact.modulus}, own);
  }
  const auto form = in_symbols(fact.claim.form);
  if (!form) return false;
  if (fact.modulus != 0) return std::gcd(form->content(), form->constant()) % fact.modulus == 0;
  const auto is_nonpositive = [&](const Linear& excess) {
    return polyhedron_.box(excess).high <= 0 || simplex.maximum(excess) <= 0;
  };
  return is_nonpositive(*form) && (!fact.claim.is_equality || is_nonpositive(-*form));
}

bool Relations::entails(const Fact& fact) const {
  const auto entailed_by = [&](const Relations& state) {
    Simplex simplex(state.polyhedron_, context_->budget);
    return state.entails(fact, simplex);
  };
  if (mentions_product(fact.claim.form) || (fact.premise && mentions_product(fact.premise->form)))
    return entailed_by(with_products());
  return entailed_by(*this);
}

bool Relations::adopt(const Fact& fact) {
  auto claim = in_symbols(fact.claim.form);
  if (!claim || fact.modulus != 0) return false;
  if (!fact.premise) {
    constrain(Atom{std::move(*claim), fact.claim.is_equality});
    return true;
  }
  const auto premise = in_symbols(fact.premise->form);
  if (!premise) return false;
  implications_.push_back({{*premise, fact.premise->is_equality}, *claim});
  if (fact.claim.is_equality)
    implications_.push_back({{*premise, fact.premise->is_equality}, -*claim});
  has_news_ = true;
  return true;
}

std::vector<Fact> Relations::describe(const std::vector<Binding>& ordered,
                                      const Polyhedron& polyhedron) const {
  const Projection projection(ordered, context_->budget);
  std::vector<Fact> found;
  for (const Linear& zero : projection.equalities()) found.push_back({{-zero, true}});
  add_congruences(ordered, context_->budget, found);
  for (Linear& excess : projection.inequalities(polyhedron)) found.push_back({{std::move(excess)}});
  for (const auto& [premise, conclusion] : implications_) {
    const auto condition = projection.express(premise.form);
    const auto excess = projection.express(conclusion);
    if (!condition || !excess) continue;
    const Linear subject = premise.is_equality ? *condition : tightened(*condition);
    found.push_back({{tightened(*excess)}, 0, Atom{subject, premise.is_equality}});
  }
  return found;
}

std::vector<Fact> Relations::facts(const VariableSet& avoided) const {
  if (is_empty_) return {{{1}}};
  Relations state = with_products();
  std::stable_partition(state.values_.begin(), state.values_.end(), [&](const Binding& binding) {
    return !avoided.contains(binding.variable);
  });
  return state.describe(state.values_, without_redundancy(state.polyhedron_, context_->budget));
}

bool Relations::includes(const Relations& other) const {
  if (is_empty_ || other.is_empty_) return other.is_empty_;
  if (!is_joined_) return false;
  try {
    const Relations theirs = other.with_products();
    Simplex simplex(theirs.polyhedron_, context_->budget);
    return std::ranges::all_of(describe(values_, polyhedron_),
                               [&](const Fact& fact) { return theirs.entails(fact, simplex); });
  } catch (const Overflow&) {
    return false;
  }
}

Relations Relations::narrow(const Relations& next) const {
  if (is_empty_) return *this;
  try {
    Relations result = next.with_products();
    for (const Fact& fact : describe(values_, polyhedron_))
      if (!fact.premise || !result.entails(fact)) result.adopt(fact);
    result.settle();
    result.is_joined_ = next.is_joined_;
    return result;
  } catch (const Overflow&) {
    return *this;
  }
}

}  // namespace fpcc::inference
