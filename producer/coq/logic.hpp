// Writes the primitives and policy/logic for Coq. Definitions and axioms are respelt token by
// token, with their names, comments and layout, so Coq parses them itself.
#pragma once

#include "consumer/reader/logic_text.hpp"

namespace fpcc::coq {

std::string write_logic(const Logic& logic, Budget& budget);

}  // namespace fpcc::coq
