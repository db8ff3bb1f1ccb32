// Code generation: from checked functions to the form that the back end proves.
#pragma once

#include "producer/c/ir/control_flow.hpp"
#include "producer/program/source_map.hpp"

namespace fpcc::c {

// Without `optimises`, no code is moved, which keeps the proof closest to the source-level one.
Program generate(Module& module, bool optimises, SourceMap& map);

// Leaves only what the machine has an instruction for. A parameter becomes a `result` with no
// operand, and the edges are simple.
void select_instructions(Module& module, Function& function, bool optimises);

// By block: the head of the outermost loop around it that calls nothing, or `none`.
std::vector<BlockId> loops_without_calls(const Function& function, const ControlFlow& flow);
void split_at_loops(Module& module, Function& function);

// The machine instruction, if an operator or a branch can take its constant as an immediate. The
// other operand is then given.
std::optional<std::pair<fpcc::Instruction, Value>> immediate_form(const Function& function,
                                                                  const Instruction& instruction);

// Where a value is kept for its whole life: in a register, or from `register_count` up in a slot of
// the frame.
using Home = std::uint32_t;
constexpr std::array<std::uint8_t, 3> scratch_registers{28, 29, 30};

// By value. A value that nothing reads may have `none`.
std::vector<Home> allocate_registers(const Module& module, const Function& function);

// The blocks in the order of the code. `is_empty` tells those that will leave no instruction.
std::vector<BlockId> lay_out_blocks(const Function& function, const ControlFlow& flow,
                                    const std::vector<bool>& is_empty);

}  // namespace fpcc::c
