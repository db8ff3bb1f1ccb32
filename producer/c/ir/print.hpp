// The intermediate form as text, for the debug log.
#pragma once

#include "producer/c/ir/ir.hpp"

namespace fpcc::c {

std::string print_function(const Module& module, const Function& function);

}  // namespace fpcc::c
