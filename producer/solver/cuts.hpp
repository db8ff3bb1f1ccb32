// Integer reasoning by cutting planes, which settles systems of wrapped words and byte lanes on
// which branching on single unknowns never ends.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "producer/solver/linear.hpp"

namespace fpcc::solver {

// Limits on one system. The functions below add to `work`, and do nothing once it is this much.
constexpr std::size_t most_work = 1000000;
constexpr std::size_t deepest_split = 80;

struct CutPlan {
  // Each is at least 0: its complement has no rational solution in common with the constraints and
  // the earlier cuts.
  std::vector<Linear> cuts{};
  // Unless the cuts leave no rational solution: a form on whose sign to take cases.
  std::optional<Linear> split{};
};

// The next steps in refuting the constraints. Gives nothing if it sees no way forward.
std::optional<CutPlan> plan_cuts(const std::vector<Constraint>& constraints, std::size_t& work);

// Has neither part if the limits were reached.
struct IntegerAnswer {
  std::optional<Values> solution{};
  std::optional<std::set<std::size_t>> conflict{};  // positions of constraints that have none
};

IntegerAnswer solve_in_integers(const std::vector<Constraint>& constraints, std::size_t& work);

}  // namespace fpcc::solver
