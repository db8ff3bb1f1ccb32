// Finds the cutting planes that expose a system with rational solutions but no integer one.
#pragma once

#include <optional>
#include <vector>

#include "producer/solver/linear.hpp"

namespace fpcc::solver {

struct CutPlan {
  // Each is at least 0: its complement has no rational solution in common with the constraints and
  // the earlier cuts.
  std::vector<Linear> cuts{};
  // Unless the cuts leave no rational solution: a form on whose sign to take cases.
  std::optional<Linear> split{};
};

// Gives nothing if it sees no way forward.
std::optional<CutPlan> plan_cuts(const std::vector<Constraint>& constraints);

}  // namespace fpcc::solver
