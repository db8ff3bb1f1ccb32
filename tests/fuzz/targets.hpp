// What the fuzzers feed their input to. Each target accepts any bytes, and throws only for a fault:
// an error of the wrong kind, a proof of False, or accepted code that breaks its theorem.
#pragma once

#include <array>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "consumer/kernel/budget.hpp"
#include "tests/trial/succeeds.hpp"

namespace fpcc::test {

struct FuzzTarget {
  std::string_view name;
  std::vector<std::string> (*seeds)();
  bool (*accepts)(std::string_view input);
};

extern const FuzzTarget binary_target, kernel_target, policy_target, trace_target;
inline const std::array fuzz_targets{&binary_target, &kernel_target, &policy_target, &trace_target};

// Low, so that an input that only burns its budget does not hold the fuzzer up.
constexpr CheckLimits fuzzing_limits{.steps = 5'000'000, .depth = 2000, .memory = 64 << 20};

// As Bytes::text reads it.
inline std::string with_length(std::string_view text) {
  std::string written;
  std::size_t size = text.size();
  for (; size >= 0x80; size >>= 7) written += static_cast<char>(size | 0x80);
  return (written + static_cast<char>(size)).append(text);
}

}  // namespace fpcc::test
