// Runs the intermediate form with its obligations as checks, to confirm that arguments break one.
#pragma once

#include <functional>
#include <set>

#include "producer/c/ir/ir.hpp"

namespace fpcc::c {

// For each parameter, a number or the elements of a buffer. A buffer that is too short for its
// declared length is continued with zeros.
using Arguments = std::vector<std::vector<Word>>;

constexpr Word buffer_spacing = 0x1000000;
constexpr Word buffer_address(std::size_t parameter) {
  return static_cast<Word>(arguments_start + parameter * buffer_spacing);
}

struct Violation {
  std::size_t function;
  Value obligation;
  Formula part;                    // of its claim, which is false
  std::size_t calls = 1;           // with the same arguments, of which the last fails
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
  // Hears of each instruction that has run, with what it gave, if anything.
  std::function<void(std::size_t function, Value value, Word result)> on_step{};
};

// Fits each buffer to its length. Host functions answer 0. Static data starts as initialised, and
// if there is any, the call is repeated a number of times.
Run interpret(const Module& module, std::size_t entry, Arguments& arguments,
              const Observers& observers);

}  // namespace fpcc::c
