// A function's stack frame. From r31 up: the values that have no register, the return address if
// there are calls, and the objects that are still in memory.
#pragma once

#include "producer/c/generation/generate.hpp"

namespace fpcc::c {

struct Frame {
  Frame(const Module& module, const Function& function, const std::vector<Home>& homes);

  [[nodiscard]] static std::int32_t offset_of(Home slot) {
    return static_cast<std::int32_t>(4 * (slot - register_count));
  }
  // An expression for a value, over the slots of an Assertion.
  [[nodiscard]] Formula describe(Value value) const;
  [[nodiscard]] Formula describe_home(Home home) const;

  const Module& module;
  const Function& function;
  const std::vector<Home>& homes;
  Home link = none;
  Word slots = 0;
  std::map<ObjectId, Word> objects;
  Word size = 0;
};

}  // namespace fpcc::c
