// Writes the machine code of one function, with the addresses of code and statics left open.
#pragma once

#include "producer/c/generation/generate.hpp"

namespace fpcc::c {

// In a hint, until the code has its size: the byte address of the constants.
constexpr std::int64_t constants_slot = base_slot + 1;

struct Line {
  enum Target : std::uint8_t { nothing, block, function, statics };
  fpcc::Instruction instruction;
  Location location;
  // What `instruction.number` names, until it becomes a distance. For statics it counts words.
  Target target = nothing;
  std::vector<Assertion> hints{};
  std::vector<TableFact> tables{};
  SpillArea spills{};
  std::optional<Assertion> variant{};
  std::vector<Citation> citations{};
  std::map<Word, std::string> variables{};  // that registers were given just before it
  std::vector<std::int64_t> marks{};
};

struct Emitted {
  std::vector<Line> lines;
  Word frame;  // in bytes
};

Emitted emit(const Module& module, const Function& function);

}  // namespace fpcc::c
