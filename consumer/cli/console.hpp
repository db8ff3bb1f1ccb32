// The host functions of policy/stock/console.policy, which `fpcc run` provides.
#pragma once

#include <string>

#include "consumer/sandbox/sandbox.hpp"

namespace fpcc::cli {

// write_bytes goes to `captured`, or with none to stdout. A policy may give these functions other
// conditions, but Failure::unusable is thrown if the module imports one with other parameters.
HostFunctions console_functions(const Module& module, std::string* captured);

}  // namespace fpcc::cli
