// The optimiser. Each pass takes and leaves a tidy function in SSA form, says whether it changed
// anything, and keeps every obligation that it has not decided.
#pragma once

#include "producer/c/ir/control_flow.hpp"

namespace fpcc::c {

// Folds constants and branches, and shares equal values.
bool fold_values(Module& module, Function& function);
bool remove_dead_code(Function& function);
// Merges straight runs of blocks, and skips empty ones.
bool merge_blocks(Module& module, Function& function);
// Sends an edge on which a later test is already decided straight to that test's outcome.
bool thread_jumps(Module& module, Function& function);
// Keeps in values the parts of objects that are reached only at constant offsets.
bool promote_cells(Module& module, Function& function);
// Replaces a load by the value last stored or loaded there.
bool reuse_loads(Module& module, Function& function);
// Moves out of each loop what does not change in it. Loops must have one way in.
void hoist_invariants(Function& function);

// The first four, until nothing changes. Without `threads`, no block is copied.
void simplify(Module& module, Function& function, bool threads = true);

// Finds what is never written, makes it constant, and lays out the constants and data.
void place_statics(Module& module);
// The name of a procedure that is lent an object which it can also reach in another way.
std::optional<std::string> find_aliased_borrow(const Module& module);

// All that comes before the source-level check, from the first SSA form on.
void optimise(Module& module, Function& function);

}  // namespace fpcc::c
