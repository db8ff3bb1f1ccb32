// The fast engine: a module's code as x86-64 code that makes no memory checks.
#pragma once

#include <cstdint>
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
  // The segments must not overlap, and are not kept. `entries` only says where calls are likely to
  // begin: a call may begin anywhere.
  Translation(std::span<const CodeSegment> segments, std::span<const Word> entries);

  // Behaves as run_stepper does, provided that the segments are loaded in `memory`, never change,
  // and that every load and store is to mapped memory. Only a proof makes that true.
  Outcome run(MachineState& state, GuestMemory& memory, HostHook* host, std::uint64_t fuel) const {
    return run_stepper(state, memory, permissions_, host, fuel);
  }

 private:
  Permissions permissions_;
};

}  // namespace fpcc
