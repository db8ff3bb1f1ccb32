// Whether the call boundary can decide an entry point's `requires`: it may read only the buffers.
#pragma once

#include "producer/lemmas/lemmas.hpp"
#include "producer/program/program.hpp"

namespace fpcc::prover {

// Throws Failure::rejected if a read might lie outside them.
void check_decidable(const Program& program, const Entry& entry, const lemmas::Lemmas& lemmas,
                     solver::Solver& solver);

}  // namespace fpcc::prover
