// Runs the intermediate form with its obligations as checks, to confirm that arguments break one.
#pragma once

#include <functional>
#include <set>

#include "producer/c/ir/ir.hpp"

namespace fpcc::c {

// For each parameter, a number or the elements of a buffer. A buffer that is too short for its
// declared length is continued with zeros.
using Arguments = std::vector<std::vector<Word>>;

struct Violation {
  std::size_t function;
  Value obligation;
  Formula part;                    // of its claim, which is false
  std::map<Value, Word> values{};  // of the slots of that part
};

struct Run {
  bool is_refused = false;  // the arguments do not meet the contract, or are too large
  std::optional<Violation> violation{};
  std::size_t steps = 0;
};

struct Observers {
  std::function<void(std::size_t function, BlockId block)> on_block{};
  std::function<void(Word left, Word right)> on_comparison{};
  std::function<void(std::uint32_t conjecture)> on_refuted{};
};

// Fits each buffer to its length. Host functions answer 0. Static data starts as initialised.
Run interpret(const Module& module, std::size_t entry, Arguments& arguments,
              const Observers& observers);

}  // namespace fpcc::c
