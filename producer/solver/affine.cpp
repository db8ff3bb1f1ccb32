#include "producer/solver/affine.hpp"

#include <algorithm>
#include <unordered_set>

namespace fpcc::solver {
namespace {

using namespace logic;

constexpr std::size_t propagation_rounds = 8;

mpz_class common_divisor(const Linear& form, mpz_class divisor) {
  for (const auto& [number, times] : form.coefficients) divisor = gcd(divisor, times);
  return divisor;
}

Linear divided(Linear form, const mpz_class& divisor) {
  if (divisor <= 1) return form;
  for (auto& [number, times] : form.coefficients) times /= divisor;
  form.constant = floor_quotient(form.constant, divisor);
  return form;
}

// A positive multiple of `form` plus a multiple of `zero`, in which the given measures cancel.
Linear cancelled(const Linear& form, const mpz_class& of_form, const Linear& zero,
                 const mpz_class& of_zero) {
  const Linear sum = Linear{}.add(form, abs(of_zero)).add(zero, -of_form * sgn(of_zero));
  return divided(sum, common_divisor(sum, abs(sum.constant)));
}

Linear without(const Linear& form, std::size_t number, const Linear& zero) {
  const auto found = form.coefficients.find(number);
  if (found == form.coefficients.end()) return form;
  return cancelled(form, found->second, zero, zero.coefficients.at(number));
}

class Case {
 public:
  Case(Translator& translator, const Model& model) : translator_(translator), model_(model) {}

  void justify(const Formula* formula) {
    if (!seen_.insert(formula).second) return;
    const bool holds = model_.satisfies(formula);
    if (formula->is_arithmetic() && holds) {
      comparisons.push_back(formula);
    } else if (formula->is_arithmetic()) {
      const bool is_below = formula->constraint.form.at(model_.integers) > 0;
      justify(translator_.formula(is_below ? lt(formula->low, formula->high)
                                           : lt(formula->high, formula->low)));
    } else if (formula->left != nullptr) {
      const bool needs_both = holds == (formula->shape == Shape::conjunction);
      const bool is_inverted = formula->shape == Shape::implication;
      const bool left_agrees = (model_.satisfies(formula->left) != is_inverted) == holds;
      if (left_agrees) justify(formula->left);
      if (needs_both || !left_agrees) justify(formula->right);
    }
  }

  Formulas comparisons;

 private:
  Translator& translator_;
  const Model& model_;
  std::unordered_set<const Formula*> seen_;
};

// An entry for (unknown, sign) says that the sign times the unknown is at most that much.
using Limits = std::map<std::pair<std::size_t, int>, mpz_class>;

bool propagate(const Linear& form, Limits& limits) {
  bool has_changed = false;
  for (const auto& [number, times] : form.coefficients) {
    mpz_class room = form.constant;
    bool is_bounded = true;
    for (const auto& [other, other_times] : form.coefficients) {
      const auto limit = limits.find({other, sgn(other_times)});
      if (other == number) continue;
      is_bounded &= limit != limits.end();
      if (is_bounded) room += abs(other_times) * limit->second;
    }
    if (!is_bounded) continue;
    const mpz_class most = floor_quotient(room, abs(times));
    const auto [limit, is_new] = limits.emplace(std::pair(number, -sgn(times)), most);
    has_changed |= is_new || most < limit->second;
    limit->second = std::min(limit->second, most);
  }
  return has_changed;
}

}  // namespace

void Equations::add(const Linear& zero) {
  const Linear rest = reduced(zero);
  if (rest.coefficients.empty()) return;
  const std::size_t pivot = std::ranges::max_element(rest.coefficients, {}, [&](const auto& entry) {
                              return rank_(entry.first);
                            })->first;
  for (auto& [number, equation] : solved_) equation = without(equation, pivot, rest);
  solved_[pivot] = rest;
}

Linear Equations::reduced(Linear form) const {
  for (const auto& [number, times] : Values(form.coefficients))
    if (const auto found = solved_.find(number); found != solved_.end())
      form = without(form, number, found->second);
  return form;
}

Formulas case_of(Translator& translator, const Formulas& formulas, const Model& model) {
  Case found(translator, model);
  for (const Formula* formula : formulas) found.justify(formula);
  return found.comparisons;
}

// Starts from the equations of one solution. Each further solution takes one equation away.
std::vector<Linear> implied_equations(Translator& translator, Oracle& oracle,
                                      const Formulas& comparisons,
                                      const std::vector<std::size_t>& unknowns,
                                      std::vector<Values>& samples) {
  Vocabulary wanted;
  for (const auto& [number, value] : samples.at(0)) wanted.unknowns.push_back(number);
  std::vector<Linear> open;
  for (const std::size_t number : unknowns) open.push_back({{{number, 1}}, -samples[0].at(number)});
  std::vector<Linear> implied;
  while (!open.empty()) {
    const Linear tested = std::move(open.back());
    open.pop_back();
    Formulas formulas = comparisons;
    formulas.push_back(translator.negation(is_zero(translator, tested)));
    const Outcome outcome = oracle.check_briefly(formulas, wanted);
    if (outcome.status == Status::contradictory) implied.push_back(tested);
    if (outcome.status != Status::satisfiable) continue;
    const Values& sample = samples.emplace_back(outcome.model.integers);
    for (Linear& other : open)
      other = cancelled(other, other.at(sample), tested, tested.at(sample));
  }
  return implied;
}

std::vector<Linear> implied_bounds(const Formulas& comparisons) {
  Limits limits;
  bool has_changed = true;
  for (std::size_t round = 0; round < propagation_rounds && has_changed; ++round) {
    has_changed = false;
    for (const Formula* comparison : comparisons) {
      const auto& [form, is_equation] = comparison->constraint;
      has_changed |= propagate(form, limits);
      if (is_equation) has_changed |= propagate(form.negated(), limits);
    }
  }
  std::vector<Linear> bounds;
  for (const auto& [side, most] : limits) bounds.push_back({{{side.first, -side.second}}, most});
  return bounds;
}

Linear tightened(Linear form) {
  const mpz_class divisor = common_divisor(form, 0);
  return divided(std::move(form), divisor);
}

const Formula* is_zero(Translator& translator, const Linear& form) {
  const Formula* sides = translator.at_least_zero(form);
  return translator.formula(eq(sides->low, sides->high));
}

}  // namespace fpcc::solver
