// Keeps, across a join, what holds only when a later test goes one way: the sides are joined again
// under that outcome, and whatever the plain join lacks becomes an implication.
#include <cstdlib>

#include "producer/inference/relations/merger.hpp"

namespace fpcc::inference {
namespace {

constexpr std::size_t max_premises = 6;
constexpr std::size_t max_premises_of_turns = 72;
constexpr std::size_t max_conclusions = 8;

// Wider outcomes come first, so that the narrower ones need not repeat what they imply.
std::vector<Atom> outcomes(const Linear& subject, Goal::Kind test) {
  if (test == Goal::order_test) return {{tightened(1 - subject)}, {tightened(subject)}};
  return {{tightened(1 - subject)}, {tightened(subject + 1)}, {subject, true}};
}

}  // namespace

// Whether the subject is a flag on one side, and the outcome is possible on just one.
bool Relations::Merger::tells_sides_apart(const Atom& outcome, const Linear& subject) {
  const auto is_flag = [&](const Side& side) {
    const Linear own = side.in_own_symbols(subject);
    return own.is_constant() && std::abs(own.constant()) <= 1;
  };
  const auto is_possible = [&](Side& side) {
    return !meet(side.range(outcome.form), {outcome.is_equality ? 0 : -infinity, 0}).is_empty();
  };
  return std::ranges::any_of(sides_, is_flag) && is_possible(sides_[0]) != is_possible(sides_[1]);
}

// At most 0 where a need is nearer to failing than it ever is on the first side.
std::optional<Linear> Relations::Merger::next_step() {
  std::optional<Linear> step;
  Number least_spread = infinity;
  for (const Goal& goal : at_.goals) {
    if (goal.kind != Goal::need) continue;
    const Linear excess = in_result(goal.form);
    const Number before = sides_[0].maximum(excess);
    const Interval now = sides_[1].range(excess);
    if (std::abs(before) >= vast || now.high <= before || now.high - now.low >= least_spread)
      continue;
    least_spread = now.high - now.low;
    step = tightened(before + 1 - excess);
  }
  return step;
}

std::vector<Atom> Relations::Merger::choose_premises() {
  std::vector<Atom> premises;
  const auto add = [&](const Atom& premise) {
    if (premises.size() < (counts_turns_ ? max_premises_of_turns : max_premises) &&
        !premise.form.is_constant() && std::ranges::find(premises, premise) == premises.end())
      premises.push_back(premise);
  };
  if (counts_turns_ || at_.goals.empty())
    for (const Side& side : sides_) std::ranges::for_each(side.premises, add);
  if (counts_turns_ && at_.is_loop_head())
    if (const auto step = next_step()) add({*step});
  for (const Goal& goal : at_.goals) {
    const Linear subject = goal.kind == Goal::need ? 0 : in_result(goal.form);
    if (subject.is_constant()) continue;
    for (const Atom& outcome : outcomes(subject, goal.kind)) {
      const auto depends_on_it = [&](const Side& side) {
        return std::ranges::any_of(side.premises, [&](const Atom& premise) {
          return premise == outcome ||
                 (premise.is_equality && Atom{-premise.form, true} == outcome);
        });
      };
      if (std::ranges::any_of(sides_, depends_on_it) || tells_sides_apart(outcome, subject))
        add(outcome);
    }
  }
  return premises;
}

// Forms of the variables that are at most 0 on both sides if the premise holds, simplest first.
std::vector<Linear> Relations::Merger::conclusions_from(const Atom& premise) {
  const auto restricted = [&](const Side& side) {
    return side.state.supposing({side.in_own_symbols(premise.form), premise.is_equality});
  };
  Relations sharp = merge(restricted(sides_[0]), restricted(sides_[1]), at_, stage_, false);
  if (sharp.is_empty_) return {};
  std::erase_if(sharp.values_,
                [&](const Binding& each) { return result_.find(each.variable) == nullptr; });
  const Projection projection(sharp.values_, budget_);
  std::vector<Linear> conclusions = projection.inequalities(sharp.polyhedron_);
  for (const Linear& zero : projection.equalities())
    conclusions.insert(conclusions.end(), {zero, -zero});
  // From turn to turn only the bounds of single variables follow from one another exactly.
  std::erase_if(conclusions, [&](const Linear& excess) {
    return counts_turns_ ? excess.terms().size() > 1 : std::abs(excess.constant()) >= vast;
  });
  std::ranges::sort(conclusions, is_simpler);
  return conclusions;
}

void Relations::Merger::join_implications() {
  for (const Atom& premise : choose_premises()) {
    Relations blunt = result_.supposing(premise);
    std::size_t count = 0;
    for (const Linear& excess : conclusions_from(premise)) {
      if (blunt.entails({{excess}})) continue;
      blunt.adopt({{excess}});
      result_.implications_.push_back({premise, tightened(in_result(excess))});
      if (++count == max_conclusions) break;
    }
  }
}

}  // namespace fpcc::inference
