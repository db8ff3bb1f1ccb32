// Searches for arguments that break an obligation, by running the program. The search is seeded and
// counts steps, so it always gives the same answer.
#pragma once

#include "producer/c/checking/interpreter.hpp"

namespace fpcc::c {

struct Witness {
  std::size_t entry;
  Arguments arguments;
  Violation violation;
};

// With `spares_accesses`, only assertions and contracts count.
std::optional<Witness> find_witness(const Module& module, bool spares_accesses,
                                    bool is_brief = false);

// Drops the conjectures that some run refutes, which is much cheaper than failing to prove them.
void refute_by_running(Module& module);

}  // namespace fpcc::c
