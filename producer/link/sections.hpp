// The inverse of write_section. A proof is never decoded: only the constants that it uses are named
// again. A lemma of another release gets a name of its own, so that it can stand beside this one's.
#pragma once

#include "producer/logic/encode.hpp"

namespace fpcc::linker {

// Both extend `table` with the section's constants. This one leaves out what the library has.
std::vector<logic::Encoded> read_foreign_lemmas(std::string_view section, logic::Names& table);
std::vector<logic::Encoded> read_certificate(std::string_view section, logic::Names& table);

}  // namespace fpcc::linker
