// What the two engines share: the state of a call, its outcome, and the way out to the host.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "machine/layout.hpp"
#include "machine/memory.hpp"

namespace fpcc {

using Registers = std::array<Word, register_count>;

struct MachineState {
  Registers registers{};
  // In words. When a call ends, it names the instruction that stopped, got stuck or had no fuel.
  std::int64_t pc = 0;

  bool operator==(const MachineState&) const = default;
};

// How a call ended.
enum class Ending : std::uint32_t {
  returned,
  // Stops are defined ways back to the host.
  overflow,
  division_by_zero,
  trap,
  out_of_fuel,
  host_stop,
  unmapped,  // only where the permissions reach beyond mapped memory
  // A proof excludes the rest: the machine is stuck.
  illegal_instruction,
  not_executable,
  not_readable,
  not_writable,
  host_refused,
};

constexpr bool is_stuck(Ending ending) { return ending >= Ending::illegal_instruction; }
// The enumerator's name.
std::string_view ending_name(Ending ending);

struct Outcome {
  Ending ending = Ending::returned;
  // The number of the TRAP or HOST instruction that ended the call, else 0.
  Word code = 0;
  // An instruction that stops is a step; one that is stuck is not. Each step takes a unit of fuel.
  std::uint64_t steps = 0;

  bool operator==(const Outcome&) const = default;
};

// A sentence on how a call ended, with the instruction and the bytes that it tried to reach.
std::string describe(const Outcome& outcome, const MachineState& state, const GuestMemory& memory);

struct HostReply {
  enum class Kind : std::uint8_t {
    answer,  // r0 receives `value`
    stop,
    refuse,  // there is no such function, or its precondition is false: the machine is stuck
  };
  Kind kind = Kind::refuse;
  Word value = 0;
};

// Carries out HOST instructions. An exception thrown by `call` passes through either engine.
class HostHook {
 public:
  virtual ~HostHook() = default;
  virtual HostReply call(Word index, const Registers& registers, GuestMemory& memory) = 0;
};

}  // namespace fpcc
