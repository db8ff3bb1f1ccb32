// Tells the user about a proof: why it failed, or its outline.
#pragma once

#include "producer/obligations/discharge.hpp"
#include "producer/prover/walker.hpp"

namespace fpcc::prover {

// A line that gives the values in the solver's model, if it found one.
std::string counterexample(const obligations::Unproved& unproved, const NamedValues& values);

// The source line, what was to be proved, and the counterexample.
std::string report_failure(const Walker& walker, const obligations::Unproved& unproved,
                           const std::string& policy);

// The code, and before each instruction the facts that the proof needs from there on.
std::string outline(Walker& walker);

}  // namespace fpcc::prover
