#include "producer/solver/elimination.hpp"

#include <algorithm>
#include <tuple>

namespace fpcc::solver {
namespace {

constexpr std::size_t most_rows = 400;
constexpr std::size_t most_columns_to_reduce = 24;

mpz_class coefficient(const Linear& form, std::size_t column) {
  const auto found = form.coefficients.find(column);
  return found == form.coefficients.end() ? 0 : found->second;
}

// The middle of the range that the bounds leave for the column, whose present value is 0.
std::optional<mpz_class> value_within(const std::vector<Linear>& bounds, std::size_t column,
                                      const Values& values) {
  std::optional<mpz_class> low;
  std::optional<mpz_class> high;
  for (const Linear& bound : bounds) {
    const mpz_class times = coefficient(bound, column);
    const mpz_class room = floor_quotient(bound.at(values), abs(times));
    if (times > 0 && (!low || -room > *low)) low = -room;
    if (times < 0 && (!high || room < *high)) high = room;
  }
  if (!low || !high) return low ? low : high;
  if (*high < *low) return std::nullopt;
  return (*low + *high) / 2;
}

}  // namespace

Grounds Grounds::with(const Grounds& other) const {
  Grounds both = *this;
  both.constraints.insert(other.constraints.begin(), other.constraints.end());
  both.cuts.insert(other.cuts.begin(), other.cuts.end());
  return both;
}

bool Grounds::is_simpler_than(const Grounds& other) const {
  return std::pair(cuts.size(), constraints.size()) <
         std::pair(other.cuts.size(), other.constraints.size());
}

System::System(const std::vector<Constraint>& constraints, Findings& findings)
    : findings_(&findings) {
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    for (const auto& [number, times] : constraints[i].form.coefficients) {
      basis_.emplace(number, Linear::unknown(number));
    }
    Row row{constraints[i].form, {{i}}};
    if (constraints[i].is_equation) {
      equations_.push_back(std::move(row));
    } else {
      insert(std::move(row));
    }
  }
}

void System::eliminate_exactly() {
  solve_equations();
  while (!findings_->is_settled() && project_cheapest(true)) solve_equations();
  substitute_back();
}

void System::eliminate_cheapest() {
  while (!findings_->is_settled() && project_cheapest(false)) solve_equations();
  substitute_back();
}

void System::eliminate_widest() {
  if (findings_->is_settled()) return;
  for (const std::size_t column : reduce()) {
    note_slabs();
    if (findings_->is_settled() || !has_room(columns()[column])) break;
    project(column);
    solve_equations();
  }
  eliminate_cheapest();
}

// The combination of two rows in which the column cancels, with a positive multiple of the first.
System::Row System::cancelled(const Row& row, const Row& other, std::size_t column) {
  const mpz_class times = coefficient(other.form, column);
  Row result{{}, row.grounds.with(other.grounds)};
  result.form.add(row.form, abs(times))
      .add(other.form, -coefficient(row.form, column) * sgn(times));
  return result;
}

Linear System::original(const Linear& form) const {
  Linear result{{}, form.constant};
  for (const auto& [column, times] : form.coefficients) result.add(basis_.at(column), times);
  return result;
}

void System::contradict(const Grounds& grounds) {
  std::optional<Grounds>& best = findings_->contradiction;
  if (!best || grounds.is_simpler_than(*best)) best = grounds;
}

void System::tighten(Row& row) {
  mpz_class divisor = 0;
  for (const auto& [column, times] : row.form.coefficients) divisor = gcd(divisor, times);
  if (divisor <= 1) return;
  const bool is_cut = row.form.constant % divisor != 0;
  for (auto& [column, times] : row.form.coefficients) times /= divisor;
  row.form.constant = floor_quotient(row.form.constant, divisor);
  if (!is_cut) return;
  row.grounds.cuts.insert(findings_->cuts.size());
  findings_->cuts.push_back(original(row.form));
}

// Rounds the row, keeps the stronger of parallel rows, and sets opposite ones against each other.
void System::insert(Row row) {
  findings_->work += row.form.coefficients.size();
  if (row.form.coefficients.empty()) {
    if (row.form.constant < 0) contradict(row.grounds);
    return;
  }
  tighten(row);
  const auto [place, is_new] = rows_.try_emplace(row.form.coefficients, row);
  Row& kept = place->second;
  if (!is_new) {
    const int order = cmp(row.form.constant, kept.form.constant);
    if (order > 0 || (order == 0 && !row.grounds.is_simpler_than(kept.grounds))) return;
    kept = std::move(row);
  }
  const auto facing = rows_.find(kept.form.negated().coefficients);
  if (facing == rows_.end()) return;
  const mpz_class gap = kept.form.constant + facing->second.form.constant;
  if (gap < 0) contradict(kept.grounds.with(facing->second.grounds));
  if (gap == 0) equations_.push_back({kept.form, kept.grounds.with(facing->second.grounds)});
}

std::vector<System::Row> System::extract(std::size_t column) {
  std::vector<Row> found;
  for (auto place = rows_.begin(); place != rows_.end();) {
    if (place->first.contains(column)) {
      found.push_back(std::move(rows_.extract(place++).mapped()));
    } else {
      ++place;
    }
  }
  return found;
}

void System::change_basis(const BasisStep& step) {
  const Linear target = Linear::unknown(step.target);
  const auto rewrite = [&](Row& row) {
    row.form.add(target, -step.times * coefficient(row.form, step.source));
  };
  std::ranges::for_each(equations_, rewrite);
  for (Row& row : extract(step.source)) {
    rewrite(row);
    findings_->work += row.form.coefficients.size();
    rows_.emplace(row.form.coefficients, row);
  }
  basis_.at(step.source).add(basis_.at(step.target), step.times);
  history_.emplace_back(step);
}

void System::solve_equations() {
  while (!equations_.empty() && !findings_->contradiction) {
    // Euclid's algorithm on the columns leaves the equation with one unknown.
    while (equations_.back().form.coefficients.size() > 1) {
      const Values entries = equations_.back().form.coefficients;
      const auto pivot = std::ranges::min_element(
          entries, {}, [](const auto& entry) { return mpz_class(abs(entry.second)); });
      for (const auto& [column, times] : entries) {
        if (column != pivot->first) change_basis({column, pivot->first, times / pivot->second});
      }
    }
    Row equation = std::move(equations_.back());
    equations_.pop_back();
    const std::size_t cuts = equation.grounds.cuts.size();
    tighten(equation);
    const bool is_constant = equation.form.coefficients.empty();
    if (is_constant ? equation.form.constant != 0 : equation.grounds.cuts.size() > cuts) {
      contradict(equation.grounds);
    }
    if (is_constant || findings_->contradiction) continue;
    const std::size_t column = equation.form.coefficients.begin()->first;
    history_.emplace_back(Eliminated{column, {equation.form, equation.form.negated()}});
    for (Row& other : equations_) {
      if (other.form.coefficients.contains(column)) other = cancelled(other, equation, column);
    }
    for (const Row& row : extract(column)) insert(cancelled(row, equation, column));
  }
}

std::optional<mpz_class> System::width(const Row& row) const {
  const auto facing = rows_.find(row.form.negated().coefficients);
  if (facing == rows_.end()) return std::nullopt;
  return row.form.constant + facing->second.form.constant;
}

void System::note_slabs() {
  std::optional<Slab>& thinnest = findings_->thinnest;
  for (const auto& [direction, row] : rows_) {
    const std::optional<mpz_class> gap = width(row);
    if (!gap || (thinnest && thinnest->width <= *gap)) continue;
    const Row& facing = rows_.at(row.form.negated().coefficients);
    thinnest = {original(row.form), *gap, row.grounds.with(facing.grounds)};
  }
}

std::map<std::size_t, System::Column> System::columns() const {
  std::map<std::size_t, Column> found;
  for (const auto& [direction, row] : rows_) {
    for (const auto& [number, times] : direction) {
      Column& column = found[number];
      ++(times > 0 ? column.lower_bounds : column.upper_bounds);
      if (times > column.largest) column.largest = times;
      if (times < column.smallest) column.smallest = times;
    }
  }
  return found;
}

bool System::has_room(const Column& column) const {
  const std::size_t added = column.lower_bounds * column.upper_bounds;
  const std::size_t removed = column.lower_bounds + column.upper_bounds;
  return added <= removed || rows_.size() + added - removed <= most_rows;
}

// A step is exact if all lower bounds or all upper bounds have the coefficient 1.
bool System::project_cheapest(bool only_exact) {
  if (!only_exact) note_slabs();
  std::optional<std::tuple<mpz_class, std::size_t, std::size_t>> best;
  for (const auto& [number, column] : columns()) {
    const mpz_class coarseness = std::min<mpz_class>(column.largest, -column.smallest);
    if (!has_room(column) || (only_exact && coarseness != 1)) continue;
    const std::size_t rows_after = rows_.size() + column.lower_bounds * column.upper_bounds -
                                   column.lower_bounds - column.upper_bounds;
    const std::tuple candidate{coarseness, rows_after, number};
    if (!best || candidate < *best) best = candidate;
  }
  if (best) project(std::get<2>(*best));
  return best.has_value();
}

void System::project(std::size_t column) {
  const std::vector<Row> bounds = extract(column);
  Eliminated record{column, {}};
  for (const Row& lower : bounds) {
    record.bounds.push_back(lower.form);
    if (coefficient(lower.form, column) < 0) continue;
    for (const Row& upper : bounds) {
      if (coefficient(upper.form, column) < 0) insert(cancelled(lower, upper, column));
    }
  }
  if (!bounds.empty()) history_.emplace_back(std::move(record));
}

// Weighs each row by the inverse of its slab's width, so that a short basis vector is a step that
// the solutions have room for. Gives the columns, shortest first.
std::vector<std::size_t> System::reduce() {
  std::vector<std::size_t> order;
  mpz_class widest = 1;
  for (const auto& [number, column] : columns()) {
    order.push_back(number);
    widest = std::max<mpz_class>({widest, column.largest, -column.smallest});
  }
  if (order.size() > most_columns_to_reduce) return {};
  for (const auto& [direction, row] : rows_) {
    widest = std::max<mpz_class>(widest, 2 * abs(row.form.constant));
  }
  const mpz_class unbounded = widest << 8;
  std::vector<std::vector<mpz_class>> vectors(order.size());
  for (const auto& [direction, row] : rows_) {
    const mpz_class weight = unbounded * unbounded / (width(row).value_or(unbounded) + 1);
    for (std::size_t i = 0; i < order.size(); ++i) {
      vectors[i].emplace_back(weight * coefficient(row.form, order[i]));
    }
  }
  // A slight identity part keeps the vectors independent.
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t j = 0; j < order.size(); ++j) vectors[i].emplace_back(i == j ? 1 : 0);
  }
  for (const BasisStep& step : reduce_basis(vectors)) {
    if (step.times == 0) {
      std::swap(order[step.target], order[step.source]);
    } else {
      change_basis({order[step.target], order[step.source], step.times});
    }
  }
  return order;
}

// Once no row is left, undoes each step. Only an inexact one can leave its unknown without a value.
void System::substitute_back() {
  if (findings_->is_settled() || !rows_.empty()) return;
  Values values;
  for (auto step = history_.rbegin(); step != history_.rend(); ++step) {
    if (const auto* change = std::get_if<BasisStep>(&*step)) {
      values[change->source] -= change->times * values[change->target];
      continue;
    }
    const auto& [column, bounds] = std::get<Eliminated>(*step);
    const std::optional<mpz_class> value = value_within(bounds, column, values);
    if (!value) return;
    values[column] = *value;
  }
  findings_->solution = std::move(values);
}

}  // namespace fpcc::solver
