// Runs the same call on both engines, each with a memory of its own, and compares all they leave.
#pragma once

#include <optional>
#include <vector>

#include "machine/translation.hpp"
#include "tests/machine/words.hpp"

namespace fpcc::test {

struct Piece {
  Word base = code_base;
  Words words;
};

// Host function 0 answers with a digest of all registers, 1 stops, and there is no other.
struct DigestHost : HostHook {
  HostReply call(Word index, const Registers& registers, GuestMemory& memory) override;
};

class Twins {
 public:
  // Makes a range readable and writable. It is refilled before each call, and compared after it.
  void add_data(std::uint64_t low, std::uint64_t high);
  void clear_data();
  void load(const std::vector<Piece>& pieces, const Words& entries = {code_base});

  // Returns the stepper's outcome. Where the stepper finds an access forbidden, the call is
  // compared up to that access instead, by giving it just too little fuel.
  Outcome compare(const MachineState& start, std::uint64_t fuel);

 private:
  void refill();

  GuestMemory stepped_;
  GuestMemory translated_;
  Permissions permissions_;
  std::vector<Piece> pieces_;
  std::optional<Translation> translation_;
};

}  // namespace fpcc::test
