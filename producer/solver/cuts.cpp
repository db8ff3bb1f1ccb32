#include "producer/solver/cuts.hpp"

#include "producer/solver/elimination.hpp"

namespace fpcc::solver {
namespace {

constexpr std::size_t overhead = 2000;  // what the queries around one step cost, as work

Findings examine(const std::vector<Constraint>& constraints, std::size_t& work) {
  Findings findings;
  if (work >= most_work) return findings;
  System system(constraints, findings);
  system.eliminate_exactly();
  if (!findings.is_settled()) System(system).eliminate_cheapest();
  system.eliminate_widest();
  work += findings.work + overhead;
  return findings;
}

// The form that is at least 0 in the slab's upper half.
Linear upper_half(const Slab& slab) {
  return {slab.form.coefficients, slab.form.constant - (slab.width + 1) / 2};
}

IntegerAnswer solve(std::vector<Constraint> constraints, std::size_t depth, std::size_t& work) {
  const Findings findings = examine(constraints, work);
  if (findings.contradiction) return {{}, findings.contradiction->constraints};
  if (findings.solution) return {findings.solution};
  if (!findings.thinnest || depth == deepest_split) return {};

  const Slab& slab = *findings.thinnest;
  const Linear below_top = Linear{{}, slab.width}.add(slab.form, -1);
  const std::size_t given = constraints.size();
  std::set<std::size_t> conflict = slab.grounds.constraints;
  for (const auto& [low, high] : {std::pair(slab.form, upper_half(slab).complement()),
                                  std::pair(upper_half(slab), below_top)}) {
    constraints.resize(given);
    constraints.insert(constraints.end(), {{low}, {high}});
    IntegerAnswer half = solve(constraints, depth + 1, work);
    if (!half.conflict || *half.conflict->rbegin() < given) return half;
    conflict.insert(half.conflict->begin(), half.conflict->lower_bound(given));
  }
  return {{}, conflict};
}

}  // namespace

std::optional<CutPlan> plan_cuts(const std::vector<Constraint>& constraints, std::size_t& work) {
  const Findings findings = examine(constraints, work);
  CutPlan plan;
  Grounds grounds;
  if (findings.contradiction) {
    grounds = *findings.contradiction;
  } else if (findings.thinnest && !findings.solution) {
    grounds = findings.thinnest->grounds;
    plan.split = upper_half(*findings.thinnest);
  } else {
    return std::nullopt;
  }
  for (const std::size_t cut : grounds.cuts) plan.cuts.push_back(findings.cuts[cut]);
  return plan;
}

IntegerAnswer solve_in_integers(const std::vector<Constraint>& constraints, std::size_t& work) {
  return solve(constraints, 0, work);
}

}  // namespace fpcc::solver
