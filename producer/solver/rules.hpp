// The proof terms that the solver builds, leaving out every argument that the kernel can recover.
#pragma once

#include <unordered_set>

#include "producer/solver/formula.hpp"

namespace fpcc::solver {

struct Goal {
  const Formula* claim;
  // For an inequality: a variable that proves its negation, which `linear` has for nothing.
  Term denial = nullptr;
};

// A proof of some goal that may use a hypothesis. The proof is null if none was found.
struct Branch {
  Term hypothesis;
  Term proof;

  bool settles_alone() const;  // it failed, or it does not use its hypothesis
};

bool occurs(Term part, Term whole);
Term substitute(Term whole, Term variable, Term value);

Term first_of(Term conjunction);
Term second_of(Term conjunction);
Term by_cases(const Goal& goal, Term disjunction, const Branch& left, const Branch& right);
Term from_false(const Goal& goal, Term proof);
Term from_one_below_zero(const Goal& goal, Term proof);
Term by_contradiction(const Branch& denied);

// Binds with `let` each of the inferable proofs that the body repeats, where that is shorter. A
// later one may contain an earlier one. Never looks inside a sealed term.
Term share(Term body, const std::vector<Term>& proofs, const std::unordered_set<Term>& sealed);

}  // namespace fpcc::solver
