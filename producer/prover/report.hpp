// Tells the user about a proof: why it failed, or its outline.
#pragma once

#include "producer/obligations/discharge.hpp"
#include "producer/program/refusal.hpp"
#include "producer/prover/walker.hpp"

namespace fpcc::prover {

// A line that gives the values in the solver's model, if it found one.
std::string counterexample(const obligations::Unproved& unproved, const NamedValues& values);

std::optional<mpz_class> value_in(const solver::Answer& answer, Term term);
std::vector<ShownValue> values_in(const solver::Answer& answer, const NamedValues& values);

// The instructions that lead to the obligation, as far as the solver's model tells them.
std::vector<PathStep> failing_path(const Walker& walker, const obligations::Unproved& unproved,
                                   const Outline& outline);

// Its message has the source line, what was to be proved, and the counterexample.
Refusal refusal(const Walker& walker, const obligations::Unproved& unproved, Outline outline);

// With the files, places and labels, and no procedure yet.
Outline bare_outline(const Program& program, const SourceMap& sources, const std::string& policy);

// Before each instruction the facts that the proof needs from there on, and what is proved there.
OutlinedProcedure outline(Walker& walker, const SourceMap& sources);

}  // namespace fpcc::prover
