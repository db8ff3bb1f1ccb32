// A program's obligation rests on a few of its many facts, and Z3's time grows with all of them.
#pragma once

#include <functional>

#include "producer/solver/oracle.hpp"

namespace fpcc::solver {

// Checks the formulas most closely tied to `focus`, then ever more of them, until those are
// contradictory or all have been checked. The core is in terms of all the formulas.
Outcome nearest_first(const Formulas& formulas, const Formula* focus,
                      const std::function<Outcome(const Formulas&)>& check);

}  // namespace fpcc::solver
