// Reads one line of code: an instruction, or a pseudo-instruction that stands for a few.
#pragma once

#include <optional>
#include <vector>

#include "machine/instruction.hpp"
#include "producer/assembler/symbols.hpp"

namespace fpcc::assembly {

struct Target {
  std::optional<Label> label{};  // with none, the displacement counts from the first instruction
  std::int64_t displacement = 0;
  Place place{};
};

// A machine instruction whose distance to its target is not known yet.
struct Item {
  Word word = 0;
  std::optional<Target> target{};
  std::size_t statement = 0;
};

struct Imports {
  std::vector<Signature> used{};
  std::vector<Signature> offered{};  // by the policies; one moves to `used` when it is called
};

// Appends the items of the statement with the given number, which also may be `.word`.
void read_instruction(Cursor cursor, std::size_t statement, const Symbols& symbols,
                      Imports& imports, std::vector<Item>& items);

}  // namespace fpcc::assembly
