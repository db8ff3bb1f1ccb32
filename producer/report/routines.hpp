// Divides all of a module's code into routines and blocks, from the instructions themselves.
#pragma once

#include "producer/report/annotated_code.hpp"

namespace fpcc::report {

struct Exit {
  // A computed one goes through a register, so its target is a note or a guess.
  enum Kind : std::uint8_t { onward, taken, not_taken, computed };
  Kind kind;
  Address to;
  bool is_back = false;  // it closes a loop
};

// A call ends its block, whose exit is where the call returns to.
struct Block {
  Address first;
  Address last;
  std::vector<Exit> exits{};
  std::optional<Address> callee{};
  bool is_loop_head = false;
};

// From an entry point or the target of a call up to the next. A long one is cut into several.
struct Routine {
  std::string name;
  std::vector<Block> blocks;
};

// Of the first `most` instructions. Without its back exits, a routine has no cycle.
std::vector<Routine> routines_of(const AnnotatedCode& code, std::size_t most);

}  // namespace fpcc::report
