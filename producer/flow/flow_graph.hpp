// The control flow from one entry point. A subroutine is copied for each chain of calls and an
// irreducible loop is unfolded, so the graph is reducible and an instruction may have many nodes.
#pragma once

#include <cstddef>
#include <vector>

#include "producer/program/program.hpp"

namespace fpcc {

struct FlowNode {
  // A fall or relative jump out of the code is a node too, with no successors.
  std::int64_t offset = 0;
  // A branch lists the taken edge first. An indirect jump lists the code addresses that its
  // register was seen to hold; with none, it is taken to be a return, and must be proved one.
  // A `CALL r7` to an entry point or a procedure leads to the instruction after it.
  std::vector<std::size_t> successors{};
  std::vector<std::size_t> predecessors{};  // one for each edge, so a node may be listed twice
  std::size_t dominator = 0;                // the immediate one; the entry's is itself
  bool is_loop_head = false;
};

// In reverse postorder, with the entry first: an edge goes to a later node or to a loop head
// that dominates its source.
using FlowGraph = std::vector<FlowNode>;

FlowGraph build_flow_graph(const Program& program, const Entry& entry);

}  // namespace fpcc
