// The number that falls at every call of a procedure, where calls must return: the procedure's
// rank in the call graph, and within a rank the measure that the source gives.
#pragma once

#include "producer/prover/activation.hpp"

namespace fpcc::prover {

void rank_by_calls(const Program& program, std::vector<Procedure>& procedures);

Term measure_of(const Program& program, const Procedure& procedure, Term registers, Term memory);

// All of them as one `Measure`, a function of the offset.
Term measures(const Program& program, const std::vector<Procedure>& procedures);

}  // namespace fpcc::prover
