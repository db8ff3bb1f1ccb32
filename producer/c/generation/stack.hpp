// Where nothing may stop, no procedure can test for room on the stack: its signature asks for it.
#pragma once

#include "producer/c/ir/ir.hpp"

namespace fpcc::c {

// `frames` are the functions' own sizes. A recursive one needs a measure that its `requires`
// bounds; otherwise this throws Failure::rejected.
void declare_stacks(Module& module, const std::vector<Word>& frames);

}  // namespace fpcc::c
