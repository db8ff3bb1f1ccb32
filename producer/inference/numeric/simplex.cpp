// The simplex tableau. Columns always hold integers, so rows need no constant and stay small.
#include "producer/inference/numeric/simplex.hpp"

#include <cstdlib>
#include <numeric>
#include <utility>

namespace fpcc::inference {

bool Simplex::Fraction::operator<(const Fraction& other) const {
  Wide left = 0;
  Wide right = 0;
  if (__builtin_mul_overflow(numerator, other.denominator, &left) ||
      __builtin_mul_overflow(other.numerator, denominator, &right))
    throw Overflow();
  return left < right;
}

bool Simplex::is_constrained(const Linear& form) const {
  for (const Linear::Term& term : form.terms())
    for (const Linear& constraint : polyhedron_.constraints)
      if (constraint.coefficient(term.unknown) != 0) return true;
  return false;
}

void Simplex::build() {
  quantity_of_.assign(polyhedron_.bounds.size(), absent);
  for (const Linear& constraint : polyhedron_.constraints) {
    for (const Linear::Term& term : constraint.terms()) {
      if (quantity_of_[term.unknown] != absent) continue;
      const Interval bounds = polyhedron_.bounds[term.unknown];
      quantity_of_[term.unknown] = quantities_.size();
      columns_.push_back(
          {quantities_.size(), std::min(std::max<Number>(0, bounds.low), bounds.high)});
      quantities_.push_back({bounds, false, columns_.size() - 1});
    }
  }
  entries_.assign((polyhedron_.constraints.size() + 1) * columns_.size(), 0);
  for (const Linear& constraint : polyhedron_.constraints) {
    for (const auto& [unknown, coefficient] : constraint.terms())
      entry(rows_.size(), quantity_of_[unknown]) = coefficient;
    rows_.push_back({quantities_.size(), 1});
    quantities_.push_back({{-infinity, -constraint.constant()}, true, rows_.size() - 1});
  }
  rows_.push_back({absent, 1});
}

bool Simplex::is_ready() {
  if (budget_.is_exhausted()) return false;
  if (status_ == Status::unbuilt) {
    build();
    try {
      status_ = restore_feasibility() ? Status::feasible : Status::empty;
    } catch (const Overflow&) {
      status_ = Status::failed;
    }
  }
  return status_ == Status::feasible;
}

Wide Simplex::numerator(std::size_t row) {
  budget_.spend(columns_.size());
  Wide sum = 0;
  for (std::size_t column = 0; column < columns_.size(); ++column)
    if (__builtin_add_overflow(sum, Wide{entry(row, column)} * columns_[column].value, &sum))
      throw Overflow();
  return sum;
}

// Sets row := own_factor * row + other_factor * other, and scales its denominator by own_factor.
void Simplex::combine(std::size_t row, Number own_factor, std::size_t other, Number other_factor) {
  budget_.spend(columns_.size());
  Number& denominator = rows_[row].denominator;
  denominator = exact(Wide{denominator} * own_factor);
  Number common = denominator;
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    Number& mine = entry(row, column);
    mine = exact(Wide{mine} * own_factor + Wide{entry(other, column)} * other_factor);
    if (common != 1 && mine != 0) common = std::gcd(common, mine);
  }
  if (common == 1) return;
  denominator /= common;
  for (std::size_t column = 0; column < columns_.size(); ++column) entry(row, column) /= common;
}

void Simplex::pivot(std::size_t row, std::size_t column, Number leaving_value) {
  if (budget_.is_exhausted()) throw Overflow();
  const Number element = entry(row, column);
  const Number sign = element < 0 ? -1 : 1;
  for (std::size_t other = 0; other < columns_.size(); ++other) entry(row, other) *= -sign;
  entry(row, column) = sign * rows_[row].denominator;
  rows_[row].denominator = sign * element;
  for (std::size_t other = 0; other < rows_.size(); ++other) {
    if (other == row || entry(other, column) == 0) continue;
    combine(other, rows_[row].denominator, row, std::exchange(entry(other, column), 0));
  }
  std::swap(rows_[row].quantity, columns_[column].quantity);
  columns_[column].value = leaving_value;
  Quantity& entered = quantities_[rows_[row].quantity];
  Quantity& left = quantities_[columns_[column].quantity];
  std::swap(entered.is_basic, left.is_basic);
  std::swap(entered.place, left.place);
}

// The column of the first quantity that has room to move the row in the given direction.
std::size_t Simplex::movable_column(std::size_t row, Number direction) {
  std::size_t best = absent;
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    const Number slope = entry(row, column) * direction;
    if (slope == 0) continue;
    const auto& [quantity, value] = columns_[column];
    const Interval bounds = quantities_[quantity].bounds;
    if (slope > 0 ? value >= bounds.high : value <= bounds.low) continue;
    if (best == absent || quantity < columns_[best].quantity) best = column;
  }
  return best;
}

bool Simplex::restore_feasibility() {
  for (std::size_t index = 0; index < quantities_.size();) {
    const auto [bounds, is_basic, row] = quantities_[index++];
    if (!is_basic) continue;
    const Fraction value{numerator(row), rows_[row].denominator};
    const bool is_below = bounds.low > -infinity && value < Fraction{bounds.low, 1};
    const bool is_above = bounds.high < infinity && Fraction{bounds.high, 1} < value;
    if (!is_below && !is_above) continue;
    const std::size_t column = movable_column(row, is_below ? 1 : -1);
    if (column == absent) return false;
    pivot(row, column, is_below ? bounds.low : bounds.high);
    index = 0;
  }
  return true;
}

void Simplex::clear_objective() {
  rows_.back().denominator = 1;
  for (std::size_t column = 0; column < columns_.size(); ++column)
    entry(rows_.size() - 1, column) = 0;
}

void Simplex::add_to_objective(std::size_t quantity, Number coefficient) {
  const std::size_t objective = rows_.size() - 1;
  const std::size_t place = quantities_[quantity].place;
  const Number scaled = exact(Wide{coefficient} * rows_.back().denominator);
  if (quantities_[quantity].is_basic)
    combine(objective, rows_[place].denominator, place, scaled);
  else
    entry(objective, place) = exact(Wide{entry(objective, place)} + scaled);
}

// Nothing when the objective has no upper bound.
std::optional<Simplex::Fraction> Simplex::optimise() {
  const std::size_t objective = rows_.size() - 1;
  for (;;) {
    const std::size_t column = movable_column(objective, 1);
    if (column == absent) return Fraction{numerator(objective), rows_.back().denominator};
    const Number direction = entry(objective, column) > 0 ? 1 : -1;
    const Interval own = quantities_[columns_[column].quantity].bounds;
    Number limit = direction > 0 ? own.high : own.low;
    std::optional<Fraction> room;
    if (std::abs(limit) < infinity) room = {Wide{limit - columns_[column].value} * direction, 1};
    std::size_t blocking = absent;
    for (std::size_t row = 0; row < objective; ++row) {
      const Number slope = entry(row, column) * direction;
      if (slope == 0) continue;
      const Interval bounds = quantities_[rows_[row].quantity].bounds;
      const Number end = slope > 0 ? bounds.high : bounds.low;
      if (std::abs(end) == infinity) continue;
      const Wide gap = Wide{end} * rows_[row].denominator - numerator(row);
      const Fraction step{slope > 0 ? gap : -gap, std::abs(slope)};
      const bool wins_tie = blocking != absent && rows_[row].quantity < rows_[blocking].quantity;
      if (room && (wins_tie ? *room < step : !(step < *room))) continue;
      room = step;
      blocking = row;
      limit = end;
    }
    if (!room) return std::nullopt;
    if (blocking == absent)
      columns_[column].value = limit;
    else
      pivot(blocking, column, limit);
  }
}

bool Simplex::is_empty() {
  return !polyhedron_.constraints.empty() && !is_ready() && status_ == Status::empty;
}

Number Simplex::maximum(const Linear& form) {
  budget_.spend(16);
  try {
    if ((status_ != Status::unbuilt || is_constrained(form)) && is_ready()) {
      Interval rest = Interval::just(form.constant());
      clear_objective();
      for (const auto& [unknown, coefficient] : form.terms()) {
        if (quantity_of_[unknown] == absent)
          rest = rest + Interval::just(coefficient) * polyhedron_.bounds[unknown];
        else
          add_to_objective(quantity_of_[unknown], coefficient);
      }
      const auto best = rest.high == infinity ? std::nullopt : optimise();
      if (!best) return infinity;
      // The form takes only values that differ from its constant by multiples of its content.
      const Wide step = std::max<Number>(form.content(), 1);
      const Wide whole = floor_divide(best->numerator, best->denominator) + rest.high;
      return Interval::enclosing(
                 0, floor_divide(whole - form.constant(), step) * step + form.constant())
          .high;
    }
  } catch (const Overflow&) {
    status_ = Status::failed;
  }
  return status_ == Status::empty ? -infinity : polyhedron_.box(form).high;
}

bool Simplex::drop(std::size_t quantity, bool is_upper, bool regardless) {
  try {
    Quantity& dropped = quantities_[quantity];
    Number& end = is_upper ? dropped.bounds.high : dropped.bounds.low;
    const Number sign = is_upper ? 1 : -1;
    const Number limit = std::exchange(end, sign * infinity);
    clear_objective();
    add_to_objective(quantity, sign);
    const auto best = optimise();
    if (best && !(Fraction{Wide{sign} * limit, 1} < *best)) return true;
    if (regardless) return false;
    end = limit;
    if (!dropped.is_basic) columns_[dropped.place].value = limit;
    if (!restore_feasibility()) status_ = Status::empty;
  } catch (const Overflow&) {
    status_ = Status::failed;
  }
  return false;
}

bool Simplex::drop_constraint(std::size_t index) {
  return is_ready() && drop(columns_.size() + index, true, false);
}

bool Simplex::lift_constraint(std::size_t index) {
  return is_ready() && drop(columns_.size() + index, true, true);
}

bool Simplex::drop_bound(Unknown unknown, bool is_upper) {
  const Interval bounds = polyhedron_.bounds[unknown];
  if (std::abs(is_upper ? bounds.high : bounds.low) == infinity) return true;
  return is_ready() && quantity_of_[unknown] != absent &&
         drop(quantity_of_[unknown], is_upper, false);
}

}  // namespace fpcc::inference
