// Describes the machine code of one entry point as a routine.
#pragma once

#include <map>
#include <vector>

#include "producer/flow/flow_graph.hpp"
#include "producer/inference/routine.hpp"

namespace fpcc::inference {

// The first variables. Cells of the stack and of the module's data follow.
constexpr Variable entry_variable(Word reg) { return reg; }
constexpr Variable base_variable = register_count;
constexpr Variable current_variable(Word reg) { return base_variable + 1 + reg; }
constexpr Variable saved_variable(Word reg) { return current_variable(register_count) + reg; }
constexpr Variable memory_variable = saved_variable(register_count);

struct Lowered {
  Routine routine{};
  // The node that starts each block. Block 0 only states the signature, and has none.
  std::vector<std::size_t> nodes{};
  std::map<Variable, Formula> meanings{};  // over the slots of an Assertion

  [[nodiscard]] Formula in_slots(Formula over_variables) const;
};

Lowered lower(const Program& program, const Entry& entry, const FlowGraph& graph);

}  // namespace fpcc::inference
