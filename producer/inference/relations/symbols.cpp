// Adds constraints on symbols, and draws their consequences: equalities are solved, and what a
// definition or an implication now gives is added in turn.
#include <cstdlib>
#include <utility>

#include "producer/inference/numeric/words.hpp"
#include "producer/inference/relations/relations.hpp"

namespace fpcc::inference {
namespace {

constexpr int max_settling_rounds = 4;
// Beyond these, a state is rebuilt from its variables, which keeps long blocks linear in cost.
constexpr std::size_t max_spare_symbols = 32;
constexpr std::size_t max_constraints = 64;
constexpr std::size_t max_definitions = 24;
// A product is bounded by multiples of a factor only where the multiple is this small.
constexpr Number max_multiple = 256;
constexpr Number max_solved_coefficient = Number{1} << 16;

}  // namespace

Linear Relations::fresh(Interval bounds) {
  is_empty_ = is_empty_ || bounds.is_empty();
  if (bounds.is_empty()) return 0;
  if (bounds.is_single()) return bounds.low;
  is_joined_ = false;
  polyhedron_.bounds.push_back(bounds);
  return Linear::of(static_cast<Unknown>(polyhedron_.bounds.size() - 1));
}

const Linear* Relations::find(Variable variable) const {
  const auto place = std::ranges::lower_bound(values_, variable, {}, &Binding::variable);
  return place != values_.end() && place->variable == variable ? &place->value : nullptr;
}

void Relations::bind(Variable variable, Linear value) {
  is_joined_ = false;
  const auto place = std::ranges::lower_bound(values_, variable, {}, &Binding::variable);
  if (place != values_.end() && place->variable == variable)
    place->value = std::move(value);
  else
    values_.insert(place, {variable, std::move(value)});
}

void Relations::keep_only(const VariableSet& variables) {
  const auto is_dead = [&](const Binding& binding) {
    return !variables.contains(binding.variable);
  };
  if (std::erase_if(values_, is_dead) > 0) is_joined_ = false;
  if (polyhedron_.constraints.size() > max_constraints / 4 &&
      polyhedron_.bounds.size() > values_.size() + max_spare_symbols / 4)
    *this = join(*this, {});
}

std::optional<Linear> Relations::in_symbols(const Linear& form) const {
  Linear sum = form.constant();
  for (const auto& [variable, coefficient] : form.terms()) {
    const Linear* value = find(variable);
    if (value == nullptr) return std::nullopt;
    sum.add(*value, coefficient);
  }
  return sum;
}

Interval Relations::values_of(const Linear& form) const {
  if (form.is_constant()) return Interval::just(form.constant());
  return Simplex(polyhedron_, context_->budget).range(form);
}

bool Relations::is_certain(const Atom& atom) const {
  const Interval allowed{atom.is_equality ? 0 : -infinity, 0};
  return allowed.contains(polyhedron_.box(atom.form)) || allowed.contains(values_of(atom.form));
}

void Relations::record(Linear excess) {
  const Interval box = polyhedron_.box(excess.tighten());
  is_empty_ = is_empty_ || box.low > 0;
  if (is_empty_ || box.high <= 0) return;
  if (excess.terms().size() == 1) {
    const auto [symbol, sign] = excess.terms().front();
    Interval& bounds = polyhedron_.bounds[symbol];
    (sign > 0 ? bounds.high : bounds.low) = -sign * excess.constant();
    if (bounds.is_single()) unsolved_.push_back(std::move(excess));
    return;
  }
  for (Linear& known : polyhedron_.constraints) {
    if (!known.is_parallel_to(excess)) continue;
    if (excess.constant() > known.constant()) known = std::move(excess);
    return;
  }
  polyhedron_.constraints.push_back(std::move(excess));
}

void Relations::constrain(Linear excess) {
  if (is_empty_ || polyhedron_.box(excess.tighten()).high <= 0) return;
  const Interval values = values_of(excess);
  is_empty_ = values.is_empty() || values.low > 0;
  if (is_empty_ || (values.high <= 0 && values.low < 0)) return;
  has_news_ = true;
  if (values.low == 0) {
    unsolved_.push_back(excess);
    record(-excess);
  }
  record(std::move(excess));
}

void Relations::constrain(const Atom& atom) {
  constrain(atom.form);
  if (!atom.is_equality) return;
  constrain(-atom.form);
  unsolved_.push_back(atom.form);
}

void Relations::confine(const Linear& form, Interval allowed) {
  constrain(allowed.low - form);
  constrain(form - allowed.high);
}

void Relations::replace(Unknown symbol, const Linear& replacement) {
  for (Binding& binding : values_) binding.value.substitute(symbol, replacement);
  for (Linear& zero : unsolved_) zero.substitute(symbol, replacement);
  for (Definition& definition : definitions_)
    for (Linear* form : {&definition.left, &definition.right, &definition.result})
      form->substitute(symbol, replacement);
  for (Implication& implication : implications_)
    for (Linear* form : {&implication.premise.form, &implication.conclusion})
      form->substitute(symbol, replacement);
  has_news_ = true;
  const Interval bounds = std::exchange(polyhedron_.bounds[symbol], {});
  std::vector<Linear> rewritten;
  for (Linear& constraint : std::exchange(polyhedron_.constraints, {}))
    (constraint.substitute(symbol, replacement) ? rewritten : polyhedron_.constraints)
        .push_back(std::move(constraint));
  if (bounds.low > -infinity) record(bounds.low - replacement);
  if (bounds.high < infinity) record(replacement - bounds.high);
  for (Linear& constraint : rewritten) record(std::move(constraint));
}

// Euclid's algorithm on the coefficients, until one of them is a unit and its symbol can go.
void Relations::solve(Linear zero) {
  const Number content = zero.content();
  if (content == 0 ? zero.constant() != 0 : zero.constant() % content != 0) is_empty_ = true;
  if (content == 0 || is_empty_) return;
  Linear::Term least = zero.divide(content).terms().front();
  for (const Linear::Term& term : zero.terms())
    if (std::abs(term.coefficient) <= std::abs(least.coefficient)) least = term;
  if (least.coefficient < 0) zero.scale(-1);
  const Number divisor = std::abs(least.coefficient);
  // Its two inequalities are recorded already, and say enough.
  if (zero.largest_coefficient() > (divisor == 1 ? max_solved_coefficient : max_multiple)) return;
  if (divisor == 1) return replace(least.unknown, Linear::of(least.unknown) - zero);
  Linear quotients;
  for (const auto& [symbol, coefficient] : zero.terms())
    if (symbol != least.unknown) quotients.add(Linear::of(symbol, coefficient / divisor));
  unsolved_.push_back(std::move(zero));
  replace(least.unknown, fresh({}) - quotients);
}

void Relations::revisit_readings() {
  std::erase_if(definitions_, [this](const Definition& definition) {
    if (definition.kind != Definition::reading) return false;
    const Linear shift = definition.result - definition.left;
    const Interval shifts = restrict_words(values_of(shift), Interval::just(0));
    if (shifts.is_empty()) is_empty_ = true;
    if (shifts.is_single()) constrain(Atom{shift - shifts.low, true});
    return shifts.is_single();
  });
}

void Relations::revisit_products() {
  // Both `product` and `factor * other` are one number, and `other` is not negative.
  const auto bound = [this](const Linear& product, const Linear& factor, const Linear& other) {
    const Interval values = values_of(factor);
    if (std::abs(values.low) <= max_multiple) constrain(values.low * other - product);
    if (std::abs(values.high) <= max_multiple) constrain(product - values.high * other);
  };
  for (const auto& [kind, left, right, result] : definitions_) {
    if (kind != Definition::product) continue;
    if (left.is_constant() || right.is_constant()) {
      constrain(Atom{result - multiply(left, right), true});
      continue;
    }
    const Interval values = values_of(left) * values_of(right);
    if (values.is_finite()) confine(result, values);
    for (const auto& [factor, shared] : {std::pair(&left, &right), std::pair(&right, &left)}) {
      if (!is_certain({-*shared})) continue;
      bound(result, *factor, *shared);
      for (const Definition& other : definitions_) {
        if (&other.result == &result) break;
        if (other.kind != Definition::product) continue;
        if (other.right == *shared) bound(result - other.result, *factor - other.left, *shared);
        if (other.left == *shared) bound(result - other.result, *factor - other.right, *shared);
      }
    }
  }
  std::erase_if(definitions_, [](const Definition& definition) {
    return definition.kind == Definition::product &&
           (definition.left.is_constant() || definition.right.is_constant());
  });
}

void Relations::revisit_implications() {
  std::erase_if(implications_, [this](const Implication& implication) {
    const Interval box = polyhedron_.box(implication.premise.form);
    if (box.low > 0 || (implication.premise.is_equality && box.high < 0)) return true;
    if (!is_certain(implication.premise)) return false;
    constrain(implication.conclusion);
    return true;
  });
}

void Relations::settle() {
  for (int round = 0;; ++round) {
    while (!unsolved_.empty() && !is_empty_) {
      Linear zero = std::move(unsolved_.back());
      unsolved_.pop_back();
      solve(std::move(zero));
    }
    if (!std::exchange(has_news_, false) || is_empty_ || round == max_settling_rounds) return;
    revisit_readings();
    revisit_products();
    revisit_implications();
  }
}

Relations Relations::supposing(const Atom& premise) const {
  Relations supposed = *this;
  supposed.constrain(premise);
  supposed.settle();
  return supposed;
}

void Relations::tidy() {
  settle();
  if (polyhedron_.bounds.size() > values_.size() + max_spare_symbols ||
      polyhedron_.constraints.size() > max_constraints || definitions_.size() > max_definitions)
    *this = join(*this, {});
}

}  // namespace fpcc::inference
