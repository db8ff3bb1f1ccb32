// Proves a closed claim, directly or by induction on a measure of its variables.
#pragma once

#include "producer/obligations/discharge.hpp"

namespace fpcc::lemmas {

using logic::Term;
using obligations::Lemma;
using obligations::Terms;

// The claim, for all values of the lemma's binders.
Term statement_of(const Lemma& lemma);

// A proof of the statement, or null. Without a measure there is no induction.
Term prove_lemma(const Lemma& lemma, const std::vector<Lemma>& known, solver::Solver& solver,
                 Term measure = nullptr);

// The same, trying no induction first, then each measure that the claim suggests.
Term search_for_proof(const Lemma& lemma, const std::vector<Lemma>& known, solver::Solver& solver);

}  // namespace fpcc::lemmas
