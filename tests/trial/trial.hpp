// Tries to refute the theorem about a module, by calling it on the checking stepper.
#pragma once

#include <string>

#include "consumer/reader/module.hpp"

namespace fpcc::test {

struct Trial {
  std::size_t calls = 0;  // those that the boundary let in
  std::string breach{};   // the first thing that happened and that a proof excludes, if any
};

// Offers each entry point `attempts` seeded calls. The module must be valid, and needs no proof.
Trial try_module(const Module& module, const Policy& policy, std::uint64_t seed,
                 std::size_t attempts);

}  // namespace fpcc::test
