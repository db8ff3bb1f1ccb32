#include "producer/solver/product_lemmas.hpp"

#include <algorithm>

#include "producer/solver/affine.hpp"

namespace fpcc::solver {
namespace {

using namespace logic;

constexpr std::size_t most_products = 32;
constexpr std::size_t most_equation_lemmas = 200;
constexpr std::size_t most_order_lemmas = 300;
constexpr std::size_t most_quantities = 120;
constexpr std::size_t extra_degree = 2;  // of a monomial on the way, over those of the problem

using Monomials = std::set<Factors>;

std::optional<Factors> quotient(const Factors& whole, const Factors& part) {
  if (part.size() >= whole.size() || !std::ranges::includes(whole, part)) return std::nullopt;
  Factors rest;
  std::set_difference(whole.begin(), whole.end(), part.begin(), part.end(),
                      std::back_inserter(rest));
  return rest;
}

void add_with_divisors(const Factors& monomial, Monomials& all, Monomials& proper) {
  if (!all.insert(monomial).second) return;
  for (const std::size_t factor : monomial) {
    const std::optional<Factors> rest = quotient(monomial, {factor});
    if (!rest) continue;
    proper.insert(*rest);
    add_with_divisors(*rest, all, proper);
  }
}

class Refutation {
 public:
  Refutation(Translator& translator, Oracle& oracle, const Formulas& formulas, Model& model,
             Formulas assumed)
      : translator_(translator),
        oracle_(oracle),
        model_(model),
        case_(std::move(assumed)),
        samples_{model.integers},
        equations_([this](std::size_t number) { return std::pair(rank_of(number), number); }) {
    for (const auto& [number, value] : model.integers) wanted_.unknowns.push_back(number);
    // The goal is the last formula, and the nearest facts are the first.
    Formulas nearest{formulas.back()};
    nearest.insert(nearest.end(), formulas.begin(), formulas.end());
    Formulas mentioned = case_of(translator, nearest, model);
    for (const std::size_t number : translator.vocabulary(mentioned).unknowns) {
      if (factors_of(number).size() == 1 || products_.size() == most_products) continue;
      products_.insert(number);
      factors_.insert(factors_of(number).begin(), factors_of(number).end());
    }
  }

  Hypotheses run(std::size_t& splits_left) {
    find_equations();
    rewrite_products(false);
    for (const Factors& monomial : reached_)
      if (!pivot_in(monomial)) add_with_divisors(monomial, normal_, operands_);
    if (is_refuted()) return used_;
    rewrite_products(true);
    if (is_refuted()) return used_;
    std::vector<Linear> quantities = implied(candidates());
    if (is_refuted_by_products(quantities)) return used_;
    const std::optional<Values> better = latest_;
    if (splits_left > 0) {
      --splits_left;
      assume_orders(quantities);
      if (is_refuted_by_products(quantities)) return used_;
    }
    if (better) model_.integers = *better;
    return {};
  }

 private:
  [[nodiscard]] const Factors& factors_of(std::size_t number) const {
    return translator_.unknown(number).factors;
  }

  // Equations are solved for what is no factor, if they can be.
  [[nodiscard]] int rank_of(std::size_t number) const {
    return factors_.contains(number) ? 0 : products_.contains(number) ? 1 : 2;
  }

  [[nodiscard]] bool is_over_factors(const Linear& form) const {
    return std::ranges::all_of(form.coefficients,
                               [&](const auto& entry) { return rank_of(entry.first) == 0; });
  }

  [[nodiscard]] std::optional<std::size_t> pivot_in(const Factors& monomial) const {
    for (const std::size_t factor : monomial)
      if (equations_.solved().contains(factor)) return factor;
    return std::nullopt;
  }

  void find_equations() {
    for (const Formula* comparison : case_)
      if (comparison->constraint.is_equation) equations_.add(comparison->constraint.form);
    std::vector<std::size_t> open;
    for (const std::set<std::size_t>* numbers : {&products_, &factors_})
      for (const std::size_t number : *numbers)
        if (!equations_.solved().contains(number)) open.push_back(number);
    for (const Linear& zero : implied_equations(translator_, oracle_, case_, open, samples_))
      equations_.add(zero);
  }

  bool add_lemma(Term proof, Term claim) {
    const Formula* formula = translator_.formula(claim);
    if (!stated_.insert(formula).second) return false;
    lemmas_.push_back({formula, proof});
    return true;
  }

  // Puts its value in the place of each factor that an equation is solved for. With `is_thorough`,
  // equations that have products are used too, in any direction.
  void rewrite_products(bool is_thorough) {
    std::size_t degree = 0;
    if (!is_thorough)
      for (const std::size_t number : products_) reached_.push_back(factors_of(number));
    for (const Factors& monomial : reached_) degree = std::max(degree, monomial.size());
    const auto multiply = [&](const Linear& zero, const Factors& part, const Factors& whole) {
      const std::optional<Factors> rest = quotient(whole, part);
      if (!rest || lemmas_.size() >= most_equation_lemmas) return;
      std::vector<Factors> made;
      for (const auto& [number, times] : zero.coefficients)
        if (made.emplace_back(merged(factors_of(number), *rest)).size() > degree + extra_degree)
          return;
      if (zero.constant != 0 && rest->size() > 1) made.push_back(*rest);
      for (const Factors& monomial : made)
        if (std::ranges::count(reached_, monomial) == 0) reached_.push_back(monomial);
      const Formula* premise = is_zero(translator_, zero);
      Term factor = translator_.term(translator_.monomial(*rest));
      add_lemma(call("product_equal", {premise->low, premise->high, factor}),
                implies(premise->term, eq(mul(premise->low, factor), mul(premise->high, factor))));
    };
    for (std::size_t next = 0; next < reached_.size();) {
      const Factors monomial = reached_[next++];
      if (const auto pivot = pivot_in(monomial))
        multiply(equations_.solved().at(*pivot), {*pivot}, monomial);
      for (const auto& [solved_for, zero] : equations_.solved())
        if (is_thorough && rank_of(solved_for) == 1)
          for (const auto& [number, times] : zero.coefficients)
            multiply(zero, factors_of(number), monomial);
    }
  }

  // Of forms that differ in their constants, the strongest stands for all.
  void note(const Linear& given, std::vector<Linear>& quantities) const {
    const Linear form = tightened(equations_.reduced(given));
    if (form.coefficients.empty() || !is_over_factors(form)) return;
    const auto same = std::ranges::find(quantities, form.coefficients, &Linear::coefficients);
    if (same != quantities.end())
      same->constant = std::min(same->constant, form.constant);
    else if (quantities.size() < most_quantities)
      quantities.push_back(form);
  }

  // The factors, and the differences of those that are multiplied by the same thing or squared.
  [[nodiscard]] std::vector<Linear> comparable() const {
    std::vector<Linear> forms;
    std::map<Factors, std::set<std::size_t>> partners;
    for (const std::size_t number : factors_) forms.push_back(Linear::unknown(number));
    for (const Factors& monomial : reached_) {
      for (const std::size_t factor : monomial) {
        const Factors rest = quotient(monomial, {factor}).value_or(Factors{});
        partners[rest].insert(factor);
        if (rest == Factors{factor}) partners[{}].insert(factor);
      }
    }
    std::set<Linear> differences;
    for (const auto& [rest, group] : partners)
      for (auto a = group.begin(); a != group.end(); ++a)
        for (auto b = group.begin(); b != a; ++b)
          differences.insert(equations_.reduced(Linear::unknown(*a).add(Linear::unknown(*b), -1)));
    for (const Linear& form : differences)
      if (!form.coefficients.empty() && forms.size() < most_quantities) forms.push_back(form);
    return forms;
  }

  // Forms that may be at least 0 throughout the case.
  [[nodiscard]] std::vector<Linear> candidates() const {
    std::vector<Linear> found;
    for (const Linear& form : comparable())
      for (const Linear& side : {form, form.negated()})
        found.insert(found.end(), {side, side.negated().complement()});
    return found;
  }

  // Those of the candidates that the case implies, and what it says outright of the factors.
  std::vector<Linear> implied(std::vector<Linear> open) {
    std::vector<Linear> quantities;
    for (const Linear& bound : implied_bounds(case_))
      if (is_over_factors(bound)) note(bound, quantities);
    for (const Formula* comparison : case_) note(comparison->constraint.form, quantities);
    for (std::size_t next = 0; next < samples_.size();) {
      const Values sample = samples_[next++];
      std::erase_if(open, [&](const Linear& form) { return form.at(sample) < 0; });
      if (next < samples_.size() || open.empty()) continue;
      Term all = constant("True");
      for (const Linear& form : open) all = conjunction(translator_.at_least_zero(form)->term, all);
      Formulas formulas = case_;
      formulas.push_back(translator_.negation(translator_.formula(all)));
      const Outcome outcome = oracle_.check_briefly(formulas, wanted_);
      if (outcome.status == Status::satisfiable) samples_.push_back(outcome.model.integers);
      if (outcome.status == Status::unknown) open.clear();
    }
    for (const Linear& form : open) note(form, quantities);
    return quantities;
  }

  // Narrows the case to where the factors have the signs and the order that they have in the model.
  void assume_orders(std::vector<Linear>& quantities) {
    for (const Linear& form : candidates()) {
      if (form.at(model_.integers) < 0) continue;
      case_.push_back(translator_.at_least_zero(form));
      note(form, quantities);
    }
  }

  // How many monomials of the product are not in the set.
  [[nodiscard]] std::size_t missing(const Linear& a, const Linear& b, const Monomials& set) const {
    Monomials absent;
    for (const auto& [x, x_times] : a.coefficients)
      for (const auto& [y, y_times] : b.coefficients)
        if (Factors both = merged(factors_of(x), factors_of(y)); !set.contains(both))
          absent.insert(std::move(both));
    return absent.size();
  }

  // A product is multiplied further if all that it has is part of a longer monomial.
  void multiply(std::vector<Linear> quantities, std::size_t new_products) {
    const std::size_t given = quantities.size();
    const std::size_t limit = lemmas_.size() + most_order_lemmas;
    Term zero = integer(0);
    for (std::size_t j = 0; j < quantities.size(); ++j) {
      for (std::size_t i = 0; i <= j && i < given && lemmas_.size() < limit; ++i) {
        const Linear& x = quantities[i];
        const Linear& y = quantities[j];
        const std::size_t absent = missing(x, y, normal_);
        if (absent > new_products || absent == x.coefficients.size() * y.coefficients.size())
          continue;
        Term a = translator_.term(x);
        Term b = translator_.term(y);
        Term conclusion = le(zero, mul(a, b));
        add_lemma(call("mul_nonnegative", {a, b}),
                  implies(le(zero, a), implies(le(zero, b), conclusion)));
        if (missing(x, y, operands_) == 0)
          quantities.push_back(translator_.formula(conclusion)->constraint.form);
      }
    }
  }

  bool is_refuted_by_products(const std::vector<Linear>& quantities) {
    multiply(quantities, 0);
    if (is_refuted()) return true;
    multiply(quantities, 1);
    return is_refuted();
  }

  bool is_refuted() {
    if (lemmas_.size() + case_.size() == tried_) return false;
    tried_ = lemmas_.size() + case_.size();
    Formulas formulas = case_;
    for (const Hypothesis& lemma : lemmas_) formulas.push_back(lemma.claim);
    const Outcome outcome = oracle_.check_briefly(formulas, wanted_);
    if (outcome.status == Status::satisfiable) latest_ = outcome.model.integers;
    if (outcome.status != Status::contradictory) return false;
    for (const std::size_t position : outcome.core)
      if (position >= case_.size()) used_.push_back(lemmas_[position - case_.size()]);
    formulas = case_;
    for (const Hypothesis& lemma : used_) formulas.push_back(lemma.claim);
    const Outcome fewer = oracle_.check_with_fewest_clauses(formulas);
    if (fewer.status != Status::contradictory) return true;
    for (std::size_t i = used_.size(); i-- > 0;)
      if (!std::ranges::binary_search(fewer.core, case_.size() + i))
        used_.erase(used_.begin() + static_cast<std::ptrdiff_t>(i));
    return true;
  }

  Translator& translator_;
  Oracle& oracle_;
  Model& model_;
  Formulas case_;                // a formula that is no comparison has the constraint 0 <= 0
  std::vector<Values> samples_;  // solutions of the case
  Equations equations_;
  Vocabulary wanted_;
  std::set<std::size_t> products_;
  std::set<std::size_t> factors_;
  std::vector<Factors> reached_;  // the products, and what rewriting makes of them
  Monomials normal_;              // those that cannot be rewritten, and their divisors
  Monomials operands_;            // their proper divisors
  Hypotheses lemmas_;
  std::set<const Formula*> stated_;
  std::size_t tried_ = 0;
  Hypotheses used_;
  std::optional<Values> latest_;
};

}  // namespace

Hypotheses lemmas_against(Translator& translator, Oracle& oracle, const Formulas& formulas,
                          Model& model, std::size_t& splits_left) {
  return Refutation(translator, oracle, formulas, model, case_of(translator, formulas, model))
      .run(splits_left);
}

Hypotheses lemmas_against_all(Translator& translator, Oracle& oracle, const Formulas& formulas,
                              Model model) {
  Formulas parts;
  for (Formulas open = formulas; !open.empty();) {
    const Formula* formula = open.back();
    open.pop_back();
    if (formula->shape == Shape::conjunction)
      open.insert(open.end(), {formula->left, formula->right});
    else
      parts.push_back(formula);
  }
  std::size_t no_splits = 0;
  return Refutation(translator, oracle, formulas, model, parts).run(no_splits);
}

}  // namespace fpcc::solver
