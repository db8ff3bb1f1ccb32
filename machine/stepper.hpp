// The reference stepper: policy/logic/step.logic in C++, with every check made at every step.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "machine/engine.hpp"
#include "machine/instruction.hpp"

namespace fpcc {

// All three sets hold byte addresses.
struct Permissions {
  RangeSet executable;
  RangeSet readable;
  RangeSet writable;
};

// To grant `anywhere`, add the range from 0 to this. It includes negative addresses, which are
// looked up modulo 2^64.
constexpr std::uint64_t end_of_addresses = ~std::uint64_t{0};

// What one step did. A host function's writes are known only to its HostHook.
struct StepRecord {
  struct RegisterChange {
    Word index;
    Word before;
    Word after;
  };
  struct MemoryChange {
    std::uint64_t address;  // in bytes
    unsigned width;
    Word before;
    Word after;
  };

  std::int64_t pc = 0;
  Word word = 0;
  std::optional<RegisterChange> register_change;
  std::optional<MemoryChange> memory_change;
};

using StepObserver = std::function<void(const StepRecord&)>;

// Runs from state.pc until exit_address, a stop or a stuck state, for at most `fuel` steps. After
// out_of_fuel, running again continues the call. With no `host`, every HOST is refused.
Outcome run_stepper(MachineState& state, GuestMemory& memory, const Permissions& permissions,
                    HostHook* host, std::uint64_t fuel, const StepObserver& observer = {});

// The exact byte address of a load or store.
std::int64_t effective_address(const Instruction& instruction, const Registers& registers);

}  // namespace fpcc
