// The frame rule for bytecode. A label's stack and variables travel in registers, so an import that
// assumes a deeper stack or more variables than the export has needs code that sets them aside.
#pragma once

#include "producer/link/unit.hpp"

namespace fpcc::linker {

// Leads each such import through an adapter, which is certified here and becomes a unit.
void add_frame_adapters(Units& units, const std::vector<Policy>& policies);

}  // namespace fpcc::linker
