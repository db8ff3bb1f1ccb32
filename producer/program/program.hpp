// The form that every front end lowers to: machine code with signatures and optional hints.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "consumer/reader/formula_text.hpp"
#include "consumer/reader/module.hpp"
#include "producer/program/theory.hpp"

namespace fpcc {

struct SourceLine {
  std::size_t number = 0;
  std::string text{};
};

// In an assertion, slots 0 to 31 are the registers at the entry, as in a signature.
constexpr std::int64_t current_slots = 64;  // slot 64 + r is register r at the assertion
constexpr std::int64_t base_slot = 96;      // the word address of the first instruction

// In the signatures and hints of a module with imports, slot 112 + i is its auxiliary variable i.
constexpr std::int64_t auxiliary_slots = 112;
constexpr std::int64_t max_auxiliaries = 16;

// What a module offers to other modules, and what it assumes of them.
struct Linkage {
  std::set<std::string> exports{};  // the entry points that other modules may call too
  // Procedures of other modules. Import i is called at the offset -1 - i, just before the code,
  // where a linker puts a jump.
  std::vector<Entry> imports{};
  // Integers that the imports' and exports' signatures share. The module is proved for all values.
  std::vector<std::string> auxiliaries{};
  std::map<std::string, std::string> label_types{};  // of bytecode's imports and exports, as text

  [[nodiscard]] bool is_linkable() const { return !exports.empty() || !imports.empty(); }
  void add_import(Signature signature) {
    imports.push_back(
        {static_cast<Word>(image_start / 4 - 1 - imports.size()), std::move(signature)});
  }
};

struct Assertion {
  Formula claim{};                 // a condition; with a shape, the expression that has that type
  std::optional<Formula> shape{};  // over the allocated words, which end at the current r8
  SourceLine source{};
  bool is_guess = false;  // a front end's guess, used only if it is needed and can be proved
};

// The unsigned contents of `count` cells of the constants. Each is from `low` to `high`, and none
// is strictly between the two ends of the gap.
struct TableFact {
  Word first = 0;  // in bytes from the start of the constants
  Word stride = 1;
  Word count = 0;
  Word width = 1;
  Word low = 0;
  Word high = 0;
  Word gap_low = 0;
  Word gap_high = 0;
  bool operator==(const TableFact&) const = default;
};

// The first `words` words of a frame. They are written only by STW at r31 plus a multiple of 4.
struct SpillArea {
  Word frame_size = 0;
  Word words = 0;
};

// The module has one code segment, at image_start, directly followed by its constants and then its
// data, if it has any. An offset counts words from the first instruction.
struct Program {
  std::string source_name{};
  Module module{};
  // Procedures that hosts cannot call. Like an entry point, each is proved once against its
  // signature, and `CALL r7` to either relies on that alone: it keeps r31, does not lower r8, and
  // may change every other register, the stack below r31, the heap from r8, the data and its
  // writable buffers. So they may be recursive.
  std::vector<Entry> procedures{};
  std::vector<SourceLine> lines{};                 // by offset, for every instruction
  std::map<Word, std::vector<Assertion>> hints{};  // by offset: what holds before it runs
  // For a policy under which calls must return. At a loop head, an expression that each turn
  // lowers, and that is not negative before one; simple ones are inferred. For a recursive
  // procedure, the same for each call, over its parameters.
  std::map<Word, Assertion> variants{};
  std::map<Word, Assertion> measures{};
  std::map<Word, std::vector<TableFact>> tables{};  // by offset: what a load there may be reading
  std::map<Word, SpillArea> spills{};    // by the offset of the instruction that makes the frame
  bool needs_inference = true;           // otherwise the hints are thought to be enough
  std::map<std::string, Word> labels{};  // to offsets
  Scope types{};                         // the declared type names
  Linkage linkage{};
  SourceTheory theory{};
  std::map<Word, std::vector<Citation>> citations{};  // by offset, over the slots of an assertion
  // By offset. Hints that can be reached only through it can read the memory as it was before it.
  std::multimap<Word, std::int64_t> marks{};
};

// The entry point, procedure or import that starts at the offset, or null.
inline const Entry* procedure_at(const Program& program, std::int64_t offset) {
  for (const auto* list : {&program.module.entries, &program.procedures, &program.linkage.imports})
    for (const Entry& entry : *list)
      if (entry.address == static_cast<std::int64_t>(image_start / 4) + offset) return &entry;
  return nullptr;
}

}  // namespace fpcc
