// Problems for the solver, and the two judges of its answers: the kernel and plain evaluation.
#pragma once

#include <string>

#include "producer/logic/trusted.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::solver::testing {

using logic::Term;

struct Problem {
  std::vector<std::pair<Term, Term>> variables{};  // with their types
  std::vector<Term> claims{};
  Term goal = nullptr;
};

// Reads `claim -> ... -> goal` over the integers a to z and the propositions P to S.
Problem parse(const std::string& text);
std::string show(Term term);
std::string show(const Problem& problem);

Solver& shared_solver();
logic::Theory& theory();

// Has the kernel check the solver's proof, and gives its size in bytes, or 0 if there is none.
std::size_t checked_proof_size(const Problem& problem);

// Whether the answer's values for the variables make every claim true and the goal false.
bool falsifies(const Answer& answer, const Problem& problem);

}  // namespace fpcc::solver::testing
