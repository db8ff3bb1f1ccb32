// What the abstract interpreter runs: blocks of statements over numbered variables that hold words.
// Nothing here names a register, so a compiler can describe its SSA values in the same way, with
// phi functions as copies.
#pragma once

#include <cstddef>
#include <optional>
#include <variant>
#include <vector>

#include "consumer/reader/module.hpp"
#include "machine/instruction.hpp"
#include "producer/inference/numeric/linear.hpp"

namespace fpcc::inference {

// Relations are written with low-numbered variables where there is a choice, so those that never
// change should come first. In a Formula, slot i is the unsigned reading of variable i.
using Variable = Unknown;

struct Operand {
  bool is_variable = false;
  Word value = 0;

  static Operand of(Variable variable) { return {true, variable}; }
  static Operand number(Number n) { return {false, static_cast<Word>(n)}; }
};

struct Guard {
  // The order is that of the branch opcodes, so each test stands beside its negation.
  enum Test : std::uint8_t { equal, unequal, above, not_above, greater, not_greater };
  Test test = equal;
  Operand left{};
  Operand right{};

  [[nodiscard]] Guard negated() const { return {static_cast<Test>(test ^ 1), left, right}; }
  [[nodiscard]] bool is_equality() const { return test <= unequal; }
  [[nodiscard]] bool is_signed() const { return test >= greater; }
};

// The target becomes any value of the range, which may be a signed one.
struct Choose {
  Variable target;
  Interval range;
};
struct Copy {
  Variable target;
  Operand source;
};
// One of the machine's thirty operators. No run goes on where it would stop.
struct Compute {
  Variable target;
  Opcode opcode;
  Operand left;
  Operand right;
};
// A load at a byte offset into one of the routine's tables. Runs that leave the table are ignored.
struct Lookup {
  Variable target;
  std::size_t table;
  Linear offset;
  Word width;
  bool is_signed;
};
// A store to unknown bytes of an area, from offset `first` up to but not including `end`.
struct Clobber {
  std::size_t area;
  Linear first;
  Linear end;
};
struct Assume {
  Formula condition;
};
// The proof will have to show that this form is at most 0. It steers the analysis, which never
// assumes it.
struct Need {
  Linear excess;
};
// The proof will need whatever is known of this variable.
struct Observe {
  Variable variable;
};
using Statement = std::variant<Choose, Copy, Compute, Lookup, Clobber, Assume, Need, Observe>;

struct Edge {
  std::size_t target = 0;
  std::optional<Guard> guard{};
};

struct Block {
  std::vector<Statement> statements{};
  std::vector<Edge> edges{};
  std::size_t dominator = 0;  // the immediate one
};

// A variable that stands for four bytes of memory.
struct Cell {
  Variable variable;
  Number offset;
};

// A variable that is never assigned, and always stands for the exact product of two others.
struct Product {
  Variable variable;
  Variable left;
  Variable right;
};

struct Routine {
  // In reverse postorder, all reachable, with no edge to the first: an edge goes to a later block
  // or to a loop head that dominates its source.
  std::vector<Block> blocks{};
  Variable variable_count = 0;
  std::vector<std::vector<std::uint8_t>> tables{};
  std::vector<std::vector<Cell>> areas{};
  std::vector<Product> products{};
  std::vector<Variable> always_observed{};
  // Assigned by every store. A proof keeps no fact about a cell for free where this has changed.
  std::optional<Variable> memory{};
};

}  // namespace fpcc::inference
