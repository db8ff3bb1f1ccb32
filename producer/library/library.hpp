// The lemma library, which was elaborated and checked when fpcc was built.
#pragma once

#include <memory>
#include <vector>

#include "producer/logic/encode.hpp"

namespace fpcc::language {
class Development;
}

namespace fpcc::library {

// In dependency order. logic::needed selects those that a proof uses.
const std::vector<logic::Encoded>& declarations();

// Knows the library's definitions and statements, for reading and printing terms.
std::unique_ptr<language::Development> statements();

// The same with the library in its kernel too, so that proof text can be added.
std::unique_ptr<language::Development> development();

}  // namespace fpcc::library
