// Between variables and single assignment.
#pragma once

#include "producer/c/ir/control_flow.hpp"

namespace fpcc::c {

// Removes every `get` and `set`. A variable that was never set is 0.
void build_ssa(Module& module, Function& function);

// Passes the chosen values to other blocks through variables, so that their blocks can be copied.
void demote(Builder& builder, const std::function<bool(Value)>& is_chosen);

// Appends a copy of a block's instructions, less its phis, to the builder's block.
void copy_code(Builder& builder, std::span<const Value> code, std::map<Value, Value>& copies);

// Copies blocks until each loop has one head. The function must have no phis yet.
void make_reducible(Module& module, Function& function);

// Gives each way into a join a copy of the code after it, up to the next loop head and within a
// budget, so that a proof need not guess what the ways have in common. No phis yet.
void split_joins(Module& module, Function& function);

}  // namespace fpcc::c
