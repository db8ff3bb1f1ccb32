// The limits for a test that nests until it is refused.
#pragma once

#include "consumer/kernel/budget.hpp"

namespace fpcc::test {

#ifdef __SANITIZE_ADDRESS__
// ASan cannot unwind more than 64 MB of stack, and then reports faults that are not there.
constexpr CheckLimits nesting_limits{.depth = 20'000};
#else
constexpr CheckLimits nesting_limits{};
#endif

}  // namespace fpcc::test
