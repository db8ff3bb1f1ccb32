// Guesses the invariants of a function, by abstract interpretation and from its obligations.
#pragma once

#include "producer/c/ir/control_flow.hpp"

namespace fpcc::c {

// Conditions over values, for each join and loop head. Edges must be simple.
std::map<BlockId, std::vector<Formula>> guess_invariants(const Module& module,
                                                         const Function& function,
                                                         const ControlFlow& flow);

// Bounds on the turns of a loop that divides a number at each.
std::vector<Formula> guess_about_digits(const Function& function, const ControlFlow& flow,
                                        BlockId head);

// Whether an obligation or assumption still counts: its conjecture, if any, has not been dropped.
inline bool is_in_force(const Module& module, const Instruction& instruction) {
  return instruction.conjecture == none || !module.conjectures[instruction.conjecture].is_dropped;
}

// Whether later code may rely on an obligation.
inline bool is_binding(const Module& module, const Instruction& obligation) {
  return module.demands[obligation.demand].kind < Demand::conjecture;
}

}  // namespace fpcc::c
