// Join and widening of relational states.
//
// Equalities and congruences are joined exactly, as a lattice. The convex hull is approximated: it
// is bounded, by linear programming, only in chosen directions. These are the variables, the
// constraints of either side, the goals of the code ahead and, inside loops, constraints of one
// side tilted until they touch the other, which is how a relation between two counters first
// appears.
#include <array>
#include <cstdlib>

#include "producer/inference/numeric/words.hpp"
#include "producer/inference/relations/lattice.hpp"
#include "producer/inference/relations/merger.hpp"

namespace fpcc::inference {
namespace {

constexpr std::size_t max_candidates = 128;
constexpr std::size_t max_constraints = 40;
constexpr Number max_coefficient = Number{1} << 24;
constexpr Number max_tilt = 1 << 10;

}  // namespace

Relations Relations::Merger::merge(const Relations& first, const Relations& second,
                                   const BlockSurvey& at, std::optional<Widening> stage,
                                   bool with_implications) {
  if (first.is_empty_ || second.is_empty_) return first.is_empty_ ? second : first;
  try {
    if (first.context_->products.empty())
      return Merger(first, second, at, stage).run(with_implications);
    return Merger(first.with_products(), second.with_products(), at, stage).run(with_implications);
  } catch (const Overflow&) {
    return intervals_only(first, second, stage.has_value());
  }
}

Linear Relations::Merger::Side::in_own_symbols(const Linear& form) const {
  Linear sum = form.constant();
  for (const auto& [coordinate, factor] : form.terms()) sum.add(coordinates[coordinate], factor);
  return sum;
}

Relations::Merger::Merger(const Relations& first, const Relations& second, const BlockSurvey& at,
                          std::optional<Widening> stage)
    : sides_{Side(first), Side(second)},
      at_(at),
      stage_(stage),
      budget_(first.context_->budget),
      counts_turns_(first.context_->counts_turns),
      result_(*first.context_) {}

Relations Relations::Merger::intervals_only(const Relations& first, const Relations& second,
                                            bool widens) {
  Relations result(*first.context_);
  for (const Variable variable : widens ? std::vector<Variable>() : first.variables()) {
    const Linear form = Linear::of(variable);
    result.bind(variable, result.fresh(inference::join(first.range(form), second.range(form))));
  }
  result.is_joined_ = true;
  return result;
}

Relations Relations::Merger::run(bool with_implications) {
  for (std::size_t i = 0; i < 2; ++i)
    if (sides_[i].state.is_empty_ || sides_[i].simplex.is_empty()) return sides_[1 - i].state;
  join_equalities();
  for (Side& side : sides_) collect_constraints(side);
  // A lattice can grow only so often, so widening can wait until it has stopped.
  if (!sides_[0].lost_equalities.empty() && stage_ <= Widening::nearest_threshold) stage_.reset();
  choose_directions();
  if (at_.is_in_loop && !stage_ && !counts_turns_)
    for (std::size_t i = 0; i < 2; ++i) tilt_constraints(i);
  bound_directions();
  for (const auto& [variable, left, right] : result_.context_->products)
    if (const Linear* product = result_.find(variable))
      result_.definitions_.push_back(
          {Definition::product, *result_.find(left), *result_.find(right), *product});
  if (with_implications && stage_ != Widening::no_threshold && !budget_.is_exhausted())
    join_implications();
  result_.has_news_ = false;
  result_.settle();
  result_.is_joined_ = true;
  return std::move(result_);
}

void Relations::Merger::join_equalities() {
  std::array<std::vector<Linear>, 2> rows;
  for (const auto& [variable, value] : sides_[0].state.values_) {
    const Linear* other = sides_[1].state.find(variable);
    if (other == nullptr) continue;
    rows[0].push_back(value);
    rows[1].push_back(*other);
    sides_[0].shared.push_back({variable, value});
    sides_[1].shared.push_back({variable, *other});
  }
  Lattice lattice = common_lattice(rows[0], rows[1], budget_);
  for (std::size_t i = 0; i < 2; ++i) sides_[i].coordinates = lattice.coordinates(rows[i]);
  result_.polyhedron_.bounds.resize(lattice.pivots.size());
  for (std::size_t row = 0; row < lattice.rows.size(); ++row)
    result_.values_.push_back({sides_[0].shared[row].variable, std::move(lattice.rows[row])});
}

void Relations::Merger::collect_constraints(Side& side) {
  if (budget_.is_exhausted()) return;
  const Projection projection(side.shared, budget_);
  for (const Linear& equality : projection.equalities()) {
    const Linear zero = tightened(in_result(equality));
    if (zero.is_constant()) continue;
    side.lost_equalities.push_back(zero);
    side.constraints.insert(side.constraints.end(), {zero, -zero});
  }
  for (const Linear& excess : projection.inequalities(side.state.polyhedron_))
    side.constraints.push_back(tightened(in_result(excess)));
  for (const Implication& implication : side.state.implications_)
    if (const auto subject = projection.express(implication.premise.form)) {
      Atom& premise =
          side.premises.emplace_back(Atom{in_result(*subject), implication.premise.is_equality});
      if (!premise.is_equality) premise.form.tighten();
    }
}

Relations::Merger::Direction* Relations::Merger::consider(const Linear& form) {
  if (form.is_constant() || form.largest_coefficient() > max_coefficient) return nullptr;
  const auto [place, is_new] = directions_.try_emplace(tightened(form - form.constant()));
  if (is_new)
    place->second.maximum = {sides_[0].maximum(place->first), sides_[1].maximum(place->first)};
  return &place->second;
}

void Relations::Merger::add_threshold(const Linear& excess, bool is_window) {
  if (Direction* direction = consider(excess))
    direction->thresholds.add(-tightened(excess).constant(), is_window);
}

void Relations::Merger::choose_directions() {
  for (Unknown symbol = 0; symbol < result_.polyhedron_.bounds.size(); ++symbol)
    for (const Number sign : {1, -1}) consider(Linear::of(symbol, sign));
  for (const auto& [variable, value] : result_.values_) {
    if (value.is_constant()) continue;
    for (const Number sign : {1, -1})
      if (Direction* direction = consider(sign * value)) direction->bounds_variable = true;
    if (!stage_) continue;
    for (const Interval window : {signed_words, unsigned_words}) {
      add_threshold(value - window.high, true);
      add_threshold(window.low - value, true);
    }
  }
  for (const Linear& excess : sides_[0].constraints) consider(excess);
  if (stage_ == Widening::no_threshold || budget_.is_exhausted()) return;
  // Otherwise a slope that creeps towards its limit would be renewed in every round.
  if (!stage_ || stage_ == Widening::exploring)
    for (const Linear& excess : sides_[1].constraints) consider(excess);
  for (const Goal& goal : at_.goals) {
    const Linear form = in_result(goal.form);
    consider(form);
    if (goal.kind != Goal::need) consider(-form);
    if (stage_ && !form.is_constant())
      for (const Linear& limit : limits_for({form, goal.kind})) add_threshold(limit, false);
  }
}

// Adding a multiple of a lost equality to a constraint changes nothing on its own side. Where the
// other side lies wholly on one side of that equality, some multiple makes it hold there too.
void Relations::Merger::tilt_constraints(std::size_t own) {
  Side& other = sides_[1 - own];
  for (const Linear& equality : sides_[own].lost_equalities) {
    const Interval reach = other.range(equality);
    if (budget_.is_exhausted() || (reach.low < 0 && reach.high > 0)) continue;
    const Linear axis = reach.high > 0 ? equality : -equality;
    const Interval distance = reach.high > 0 ? reach : -reach;
    for (const Linear& constraint : sides_[own].constraints) {
      const Direction* direction = consider(constraint);
      if (direction == nullptr || std::abs(direction->maximum[1 - own]) == infinity) continue;
      const Number excess = direction->maximum[1 - own] + constraint.constant();
      if (!distance.is_single()) tilt(constraint, excess, axis, distance.low, 0, other);
      tilt(constraint, excess, axis, distance.high, distance.low, other);
    }
  }
}

// Cancels the excess as if it arose at the given distance, and what is left at the nearest.
void Relations::Merger::tilt(const Linear& constraint, Number excess, const Linear& axis,
                             Number distance, Number nearest, Side& other) {
  if (excess == 0 || std::abs(excess) > max_tilt || distance <= 0 || distance > max_tilt) return;
  const Linear tilted = tightened(distance * constraint - excess * axis);
  if (tilted.is_constant() || tilted.largest_coefficient() > max_tilt) return;
  const Number left = other.maximum(tilted);
  if (left <= 0)
    consider(tilted);
  else
    tilt(tilted, left, axis, nearest, 0, other);
}

Number Relations::Merger::limit_of(const Direction& direction) const {
  const auto [old, next] = direction.maximum;
  if (next <= old) return old;
  return stage_ ? direction.thresholds.above(next, *stage_) : next;
}

bool Relations::Merger::is_stated(const Linear& excess) const {
  return std::ranges::any_of(sides_, [&](const Side& side) {
    return std::ranges::find(side.constraints, excess) != side.constraints.end();
  });
}

void Relations::Merger::bound_directions() {
  std::vector<Linear> candidates;
  for (const auto& [form, direction] : directions_) {
    const Number limit = limit_of(direction);
    if (std::abs(limit) == infinity) continue;
    Linear excess = form - limit;
    if (form.terms().size() == 1)
      result_.record(std::move(excess));
    else if (std::abs(limit) < vast || direction.bounds_variable || is_stated(excess))
      candidates.push_back(std::move(excess));
  }
  Polyhedron& polyhedron = result_.polyhedron_;
  std::erase_if(candidates, [&](const Linear& excess) { return polyhedron.box(excess).high <= 0; });
  std::ranges::sort(candidates, is_simpler);
  if (candidates.size() > max_candidates) candidates.resize(max_candidates);
  const Polyhedron all{polyhedron.bounds, std::move(candidates)};
  // At a loop head no constraint gives way to a more complex one, which widening may yet remove.
  Simplex simplex(all, budget_);
  for (std::size_t i = all.constraints.size(); i-- > 0;)
    if (!(at_.is_loop_head() ? simplex.lift_constraint(i) : simplex.drop_constraint(i)))
      polyhedron.constraints.push_back(all.constraints[i]);
  std::ranges::reverse(polyhedron.constraints);
  if (polyhedron.constraints.size() > max_constraints)
    polyhedron.constraints.resize(max_constraints);
}

Relations Relations::join(const Relations& other, const BlockSurvey& at) const {
  return Merger::merge(*this, other, at, std::nullopt, true);
}

Relations Relations::widen(const Relations& next, const BlockSurvey& at, Widening stage) const {
  return Merger::merge(*this, next, at, stage, true);
}

}  // namespace fpcc::inference
