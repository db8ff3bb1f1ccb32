// Random C programs with no undefined or unspecified behaviour, for comparison with gcc.
#pragma once

#include <string>

namespace fpcc::testing {

// Defines `unsigned NAME(unsigned a, int b, unsigned *cells)`, where `cells` has 8 elements.
std::string random_program(unsigned seed, const std::string& name, int statements);

}  // namespace fpcc::testing
