// The call that a `// bench:` line of a workload describes. docs/benchmarks.md has the notation.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "consumer/reader/module.hpp"

namespace fpcc::bench {

using Input = std::variant<std::int64_t, std::string>;  // a number, or a buffer's bytes

struct Call {
  std::string function;
  std::vector<Input> arguments{};
};

// What a call leaves: first its result, or 0 if it has none, then each argument.
using Effect = std::vector<Input>;

// `line` is what follows `// bench:`, and `previous` the effect of the call before it.
Call read_call(const std::string& line, const Module& module, const Effect& previous);

}  // namespace fpcc::bench
