// Cases on conditions with quantifiers, which the solver takes to be opaque.
#pragma once

#include "producer/obligations/notation.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::obligations {

// A proof of `decided claim`, or null if the claim is not the meaning of a condition.
Term decision(Term claim);

// A number that settles a quantifier: a counterexample to a `forall`, or an example of an `exists`.
struct Witness {
  Term quantifier;
  Term variable;
  Term hypothesis;

  [[nodiscard]] Term claim() const;
};

// Binds the witnesses that the proof mentions.
Term with_witnesses(const std::vector<Witness>& witnesses, Term proof, Term goal);

// As Solver::prove, but splits on whether a quantifier holds if that is what the proof lacks.
Term prove_by_cases(solver::Solver& solver, std::vector<solver::Fact> facts, Term goal);

}  // namespace fpcc::obligations
