// Turns any rooted graph into a FlowGraph: reducible, in reverse postorder, with its dominators.
#pragma once

#include <cstddef>
#include <cstdint>

#include "producer/flow/flow_graph.hpp"

namespace fpcc {

// Thrown when unfolding the loop at `offset` would pass the budget.
struct TangledLoop {
  std::int64_t offset;
};

// Reads only the offsets and successors of `graph`, whose root is node 0.
FlowGraph make_reducible(FlowGraph graph, std::size_t max_nodes);

}  // namespace fpcc
