// The fast engine: a module's code as x86-64 code that makes no memory checks.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>

#include "machine/engine.hpp"
#include "machine/stepper.hpp"

namespace fpcc {

struct CodeSegment {
  Word base = 0;  // in words
  std::span<const Word> words;
};

// Immutable, so that many threads can run it at once, each with its own state and memory.
class Translation {
 public:
  // Beyond this, a jump in the native code might not reach its target.
  static constexpr std::size_t max_native_instructions = std::size_t{1} << 22;

  // The segments are not kept. Throws std::invalid_argument if they overlap, contain exit_address
  // or pass the last word address. `entries` only says where calls are likely to begin: a call may
  // begin anywhere.
  Translation(std::span<const CodeSegment> segments, std::span<const Word> entries);

  // Behaves as run_stepper does, provided that the segments are loaded in `memory`, never change,
  // and that every load and store is to mapped memory. Only a proof makes that true.
  Outcome run(MachineState& state, GuestMemory& memory, HostHook* host, std::uint64_t fuel) const {
    const std::uint64_t steps = run_native(state, memory, fuel);
    if (state.pc == exit_address) [[likely]] {
      return {Ending::returned, 0, steps};
    }
    return run_mixed(state, memory, host, fuel, steps);
  }

  // False where `run` only steps: on other processors, where the system allows no executable
  // memory, and for more than max_native_instructions.
  [[nodiscard]] bool is_native() const { return native_ != nullptr; }

 private:
  // Runs from state->pc for as long as nothing needs the stepper, and returns the fuel left.
  using NativeFunction = std::uint64_t (*)(MachineState* state, std::uint8_t* origin,
                                           std::uint64_t fuel);

  // Returns the steps taken. Native code counts fuel in a signed register, and holds pc in a word.
  std::uint64_t run_native(MachineState& state, GuestMemory& memory, std::uint64_t fuel) const {
    if (!is_native() || state.pc != static_cast<Word>(state.pc)) [[unlikely]] {
      return 0;
    }
    fuel = std::min(fuel, std::numeric_limits<std::uint64_t>::max() / 4);
    return fuel - native_(&state, memory.at(0), fuel);
  }

  Outcome run_mixed(MachineState& state, GuestMemory& memory, HostHook* host, std::uint64_t fuel,
                    std::uint64_t steps) const;

  NativeFunction native_ = nullptr;
  std::shared_ptr<void> pages_;
  Permissions permissions_;
};

}  // namespace fpcc
