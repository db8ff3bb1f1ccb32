// Proves every obligation of a graph, and so chooses the invariants.
//
// All candidates are assumed at first. One that a proof uses becomes an obligation on each edge
// into its cut; if that fails, it is dropped and the proofs that used it are made again. This is
// Houdini driven by demand: a candidate that nothing needs costs nothing.
#pragma once

#include "producer/obligations/graph.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::obligations {

struct Unproved {
  const Obligation* obligation;
  bool is_false;  // of some state that meets the invariants; otherwise it could not be decided
  solver::Answer answer;
};

// The earliest obligation that fails. If none does, each has its proof, and facts know whether
// they are used.
std::optional<Unproved> discharge(Graph& graph, solver::Solver& solver);

}  // namespace fpcc::obligations
