// Guesses invariants by abstract interpretation. The prover keeps only those that it needs and can
// prove, so a wrong guess can only fail to certify.
#pragma once

#include <map>
#include <vector>

#include "producer/flow/flow_graph.hpp"

namespace fpcc {

// Small conditions over the slots of an Assertion, for each node that is a join or a loop head.
using Guesses = std::map<std::size_t, std::vector<Formula>>;

Guesses infer_invariants(const Program& program, const Entry& entry, const FlowGraph& graph);

}  // namespace fpcc
