// The source-level check: every access inside its own object, every assertion and every contract.
#pragma once

#include "producer/c/ir/ir.hpp"
#include "producer/obligations/discharge.hpp"

namespace fpcc::c {

struct CheckOptions {
  bool inserts_checks = false;  // at the accesses that cannot be proved
  bool grants_wishes = true;
  obligations::Progress progress{};
};

// Leaves the functions with no obligations, and with the invariants that were needed as hints.
// Gives the places where checks were inserted. Throws Failure::rejected with one root cause.
std::vector<Location> check(Module& module, const CheckOptions& options);

// Guesses at an invariant of the static variables that entry points read, as conjectures.
void add_data_conjectures(Module& module);

}  // namespace fpcc::c
