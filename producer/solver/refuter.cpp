#include "producer/solver/refuter.hpp"

#include <algorithm>

#include "producer/solver/cuts.hpp"

namespace fpcc::solver {
namespace {

using namespace logic;

constexpr std::size_t most_cuts_to_prune = 12;

std::vector<Constraint> constraints_of(const Hypotheses& rows) {
  std::vector<Constraint> constraints;
  for (const Hypothesis& row : rows) constraints.push_back(row.claim->constraint);
  return constraints;
}

Term linear_step(const Hypotheses& rows, const std::vector<mpz_class>& multipliers,
                 const Goal& goal) {
  std::vector<Term> parts{integer(0)};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].proof == goal.denial) {
      parts[0] = integer(multipliers[i]);
    } else if (multipliers[i] != 0) {
      parts.insert(parts.end(), {integer(multipliers[i]), rows[i].proof});
    }
  }
  if (goal.claim->shape == Shape::inequality) return linear(parts);
  return from_one_below_zero(goal, linear(parts));
}

}  // namespace

Term Refuter::at_sight(const Hypotheses& rows, const Goal& goal) {
  const Linear& wanted = goal.claim->constraint.form;
  const bool is_inequality = goal.claim->shape == Shape::inequality;
  if (is_inequality && wanted.coefficients.empty() && wanted.constant >= 0) {
    return linear({integer(1)});
  }
  const Linear opposite = wanted.negated();
  for (const Hypothesis& row : rows) {
    const auto& [form, is_equation] = row.claim->constraint;
    if (row.proof == goal.denial) continue;
    if (form.coefficients.empty() && (form.constant < 0 || (is_equation && form.constant > 0))) {
      return linear_step({row}, {-sgn(form.constant)}, goal);
    }
    if (!is_inequality) continue;
    if (form.coefficients == wanted.coefficients && form.constant <= wanted.constant) {
      return linear({integer(1), integer(1), row.proof});
    }
    if (is_equation && form.coefficients == opposite.coefficients &&
        form.constant >= opposite.constant) {
      return linear({integer(1), integer(-1), row.proof});
    }
  }
  return nullptr;
}

Term Refuter::directly(const Hypotheses& rows, const Goal& goal) {
  const auto multipliers = oracle_.multipliers(constraints_of(rows));
  return multipliers ? linear_step(rows, *multipliers, goal) : nullptr;
}

Term Refuter::with_cuts(const Hypotheses& rows, const Goal& goal) {
  work_ = 0;
  if (goal.claim->shape == Shape::inequality) return search(rows, goal, 0);
  Term proof = search(rows, {translator_.formula(le(integer(1), integer(0)))}, 0);
  return proof == nullptr ? nullptr : from_one_below_zero(goal, proof);
}

Term Refuter::search(Hypotheses rows, const Goal& goal, std::size_t depth) {
  std::optional<CutPlan> plan = plan_cuts(constraints_of(rows), work_);
  if (!plan) return nullptr;
  if (!plan->split) prune(rows, plan->cuts);
  const std::size_t given = rows.size();
  for (const Linear& cut : plan->cuts) {
    rows.push_back({translator_.at_least_zero(cut), fresh_variable("cut")});
  }
  Term proof = plan->split ? split(rows, goal, *plan->split, depth) : directly(rows, goal);
  while (proof != nullptr && rows.size() > given) {
    const Hypothesis cut = rows.back();
    rows.pop_back();
    if (!occurs(cut.proof, proof)) continue;
    Term reason = justify(rows, cut.claim);
    proof = reason == nullptr ? nullptr : let(cut.proof, reason, proof, cut.claim->term);
  }
  return proof;
}

Term Refuter::split(Hypotheses rows, const Goal& goal, const Linear& form, std::size_t depth) {
  if (depth == deepest_split) return nullptr;
  const Formula* holds = translator_.at_least_zero(form);
  std::vector<Branch> branches;
  for (const Formula* side : {holds, translator_.negation(holds)}) {
    rows.push_back({side, fresh_variable("h")});
    branches.push_back({rows.back().proof, search(rows, goal, depth + 1)});
    rows.pop_back();
    if (branches.back().settles_alone()) return branches.back().proof;
  }
  return by_cases(goal, call("le_total", {holds->low, holds->high}), branches[0], branches[1]);
}

Term Refuter::justify(Hypotheses rows, const Formula* cut) {
  rows.push_back({translator_.negation(cut), unused()});
  return directly(rows, {cut, unused()});
}

// Elimination rounds whenever it can, but a contradiction seldom needs every rounding.
void Refuter::prune(const Hypotheses& rows, std::vector<Linear>& cuts) {
  if (cuts.size() < 2 || cuts.size() > most_cuts_to_prune) return;
  const auto can_do_without = [&](std::size_t dropped) {
    std::vector<Constraint> known = constraints_of(rows);
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      if (i == dropped) continue;
      known.push_back({cuts[i].complement()});
      if (i > dropped && !oracle_.multipliers(known)) return false;
      known.back().form = cuts[i];
    }
    return oracle_.multipliers(known).has_value();
  };
  for (std::size_t i = cuts.size(); i-- > 0;) {
    if (can_do_without(i)) cuts.erase(cuts.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

}  // namespace fpcc::solver
