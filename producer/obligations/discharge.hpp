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

using Progress = std::function<void(std::size_t done, std::size_t total)>;

// The earliest obligation that fails. If none does, each has its proof, and facts know whether
// they are used.
std::optional<Unproved> discharge(Graph& graph, solver::Solver& solver,
                                  const Progress& progress = {});

// The same search, for those who need only the answers. It goes on after a failure, and its proofs
// merely list the facts that they use.
class Decider {
 public:
  Decider(Graph& graph, solver::Solver& solver);
  ~Decider();

  // Whether no obligation failed. An earlier one may, if a candidate that it used is dropped. One
  // that is optional gets less effort, and only its own failure counts.
  bool decide(Obligation& obligation, bool is_optional);
  // One for each edge into the cut of a given candidate.
  const std::vector<Obligation*>& obligations_of(Fact& given);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Marks the facts that the proofs of these obligations rely on, directly or not.
void mark_used(std::vector<Obligation*> live);

}  // namespace fpcc::obligations
