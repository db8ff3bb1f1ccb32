// Each split on the sign of a word doubles a proof, though often all that matters is that equal
// words have equal signed values.
#pragma once

#include "producer/obligations/notation.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::obligations {

// Facts that imply the goal just as the given ones do.
std::vector<solver::Fact> with_fewer_sign_cases(solver::Solver& solver,
                                                std::vector<solver::Fact> facts, Term goal);

}  // namespace fpcc::obligations
