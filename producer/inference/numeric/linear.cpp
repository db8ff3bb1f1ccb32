// Arithmetic on linear forms, which throws Overflow where it would wrap.
#include "producer/inference/numeric/linear.hpp"

#include <cstdlib>
#include <numeric>
#include <tuple>

namespace fpcc::inference {

Linear Linear::of(Unknown unknown, Number coefficient) {
  Linear form;
  if (coefficient != 0) form.terms_.insert(0, {unknown, coefficient});
  return form;
}

Number Linear::coefficient(Unknown unknown) const {
  for (const Term& term : terms_.view())
    if (term.unknown == unknown) return term.coefficient;
  return 0;
}

Number Linear::largest_coefficient() const {
  Number largest = 0;
  for (const Term& term : terms_.view()) largest = std::max(largest, std::abs(term.coefficient));
  return largest;
}

Number Linear::content() const {
  Number divisor = 0;
  for (const Term& term : terms_.view()) {
    divisor = std::gcd(divisor, term.coefficient);
    if (divisor == 1) break;
  }
  return divisor;
}

Linear& Linear::add(const Linear& other, Number factor) {
  if (factor == 0) return *this;
  if (this == &other) return scale(factor + 1);
  constant_ = exact(constant_ + Wide{factor} * other.constant_);
  std::size_t place = 0;
  for (const Term& term : other.terms()) {
    const std::span<Term> mine = terms_.view();
    while (place < mine.size() && mine[place].unknown < term.unknown) ++place;
    const Wide added = Wide{factor} * term.coefficient;
    if (place == mine.size() || mine[place].unknown != term.unknown) {
      terms_.insert(place, {term.unknown, exact(added)});
    } else {
      mine[place].coefficient = exact(mine[place].coefficient + added);
      if (mine[place].coefficient == 0) terms_.erase(place);
    }
  }
  return *this;
}

Linear& Linear::scale(Number factor) {
  if (factor == 0) terms_ = {};
  constant_ = exact(Wide{factor} * constant_);
  for (Term& term : terms_.view()) term.coefficient = exact(Wide{factor} * term.coefficient);
  return *this;
}

Linear& Linear::divide(Number divisor) {
  if (divisor == 1) return *this;
  constant_ = floor_divide(constant_, divisor);
  for (Term& term : terms_.view()) term.coefficient /= divisor;
  return *this;
}

Linear& Linear::tighten() {
  const Number divisor = content();
  if (divisor <= 1) return *this;
  constant_ += divisor - 1;
  return divide(divisor);
}

Linear& Linear::renumber_from(Unknown first) {
  for (Term& term : terms_.view()) term.unknown -= first;
  return *this;
}

bool Linear::substitute(Unknown unknown, const Linear& replacement) {
  const std::span<const Term> mine = terms();
  const auto place = std::ranges::find(mine, unknown, &Term::unknown);
  if (place == mine.end()) return false;
  const Number factor = place->coefficient;
  terms_.erase(static_cast<std::size_t>(place - mine.begin()));
  add(replacement, factor);
  return true;
}

Linear& Linear::cancel(Unknown unknown, const Linear& other) {
  const Number mine = coefficient(unknown);
  if (mine == 0) return *this;
  const Number theirs = other.coefficient(unknown);
  const Number common = std::gcd(mine, theirs);
  return scale(std::abs(theirs) / common).add(other, (theirs < 0 ? mine : -mine) / common);
}

bool is_simpler(const Linear& a, const Linear& b) {
  const auto cost = [](const Linear& form) {
    return std::tuple(form.terms().size(), form.largest_coefficient());
  };
  return cost(a) != cost(b) ? cost(a) < cost(b) : a < b;
}

}  // namespace fpcc::inference
