// A module's code, decoded, with its jumps and loops. Only the code words shape it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "machine/instruction.hpp"
#include "machine/translation.hpp"

namespace fpcc::translator {

// An instruction in its place. Sites refer to each other by their index in Listing::sites.
struct Site {
  std::int64_t address = 0;
  Instruction instruction;
  // Where a branch, BR or CALL leads. Nothing if that is outside the code.
  std::optional<std::size_t> target;
  // Whether native code can go on with the next site, without a jump.
  bool falls_through = false;
  bool is_target = false;
  // Some jump comes here from this address or a later one, so every cycle has such a site.
  bool is_backward_target = false;
  // Estimates, on which only speed depends.
  unsigned loop_depth = 0;
  std::size_t inner_loop_length = 0;  // at the head of a loop that contains no other
};

// Consecutive code words.
struct Span {
  std::int64_t address = 0;
  std::size_t first_site = 0;
  std::size_t size = 0;
};

struct Listing {
  std::vector<Site> sites;  // both in ascending order of address
  std::vector<Span> spans;

  [[nodiscard]] const Span* span_at(std::int64_t address) const;
  [[nodiscard]] std::optional<std::size_t> site_at(std::int64_t address) const;
};

// Whether the instruction after this one can be the next that native code executes.
bool continues(const Instruction& instruction);

Listing make_listing(std::span<const CodeSegment> segments);

}  // namespace fpcc::translator
