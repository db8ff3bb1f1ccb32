// Has the kernel evaluate `step` on a concrete state, and reads off what the proposition demands.
#pragma once

#include <map>
#include <optional>

#include "consumer/reader/logic_text.hpp"
#include "machine/engine.hpp"

namespace fpcc::test {

// The world has this one host function, with an empty contract, and it gives this answer.
constexpr Word declared_host = 5;
constexpr Word host_answer = 0xfedcba98;
// How many bytes on each side of an access are reported too.
constexpr std::uint64_t margin = 2;

// Memory holds this everywhere but at the instruction.
constexpr Word initial_byte(std::uint64_t address) { return address * 40503 % 65521 % 256; }

struct KernelStep {
  struct Access {
    bool is_write;
    std::int64_t low;
    std::int64_t high;
  };

  std::int64_t fetched = 0;  // the address that must be executable
  bool is_stuck = false;     // whatever is permitted
  std::optional<Access> access;
  std::optional<MachineState> next;     // nothing after a stop
  std::map<std::uint64_t, Word> bytes;  // of the next memory, around the access
};

class KernelMachine {
 public:
  KernelMachine();
  KernelStep step(Word word, const MachineState& state);

 private:
  Budget budget_;
  Logic logic_;
};

}  // namespace fpcc::test
