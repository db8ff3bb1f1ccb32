// A bytecode source, once it has been read.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "machine/instruction.hpp"
#include "producer/assembler/source.hpp"

namespace fpcc::bytecode {

using assembly::Cursor;
using assembly::Source;

enum class Type : std::uint8_t { integer, boolean };
inline std::string name_of(Type type) { return type == Type::integer ? "int" : "bool"; }

// A store type and a stack type.
struct Typing {
  std::map<std::string, Type> store{};
  std::vector<Type> stack{};  // the top is last
  bool operator==(const Typing&) const = default;
};
std::string print(const Typing& typing);

// The registers that hold values, in order. A label's type has at most that many.
constexpr std::size_t value_registers = 27;
constexpr Word value_register(std::size_t index) {
  return static_cast<Word>(index < return_register ? index : index + 2);
}

constexpr std::size_t max_name_length = 200;

struct LabelType {
  enum Role : std::uint8_t { internal, exported, imported };
  Role role;
  Cursor place;  // of the label in the declaration
  Typing before{};
  Typing after{};
  Signature signature{};
  std::string text{};
  // The values of the quantified variables, over the registers at the call.
  std::map<std::string, std::pair<Type, Formula>> quantified{};
};

struct Operator {
  std::string_view symbol;
  std::optional<Type> operands;  // either type, if none is given
  Type result;
  Opcode opcode;
  bool swaps = false;    // the operands
  bool negates = false;  // the result
};

struct Step {
  // `jump` is `br`, which is `pushc true` and then `brtrue`.
  enum Kind : std::uint8_t { pushc, pushv, pop, dup, binop, unop, brtrue, call, ret, halt, jump };
  Kind kind;
  Cursor place;
  Type type = Type::integer;  // of a constant, or of unop's operand
  std::int64_t constant = 0;
  std::string name{};  // a variable or a label
  const Operator* binary = nullptr;
  bool has_next = true;    // false at the end, and before a gap in numbered labels
  bool is_target = false;  // of a jump, or as a label that has a type
  std::vector<Cursor> invariants{};
};

struct Bytecode {
  std::vector<Step> steps{};
  std::map<std::string, std::size_t> labels{};
  std::map<std::string, LabelType> types{};
  std::vector<std::string> declared{};                      // the keys of `types`, in source order
  std::vector<std::pair<std::string, Type>> auxiliaries{};  // of the whole module

  [[nodiscard]] bool is_import(const std::string& label) const { return !labels.contains(label); }
};

Bytecode parse(const Source& source);

// A source that could be read, and is wrong.
[[noreturn]] void refuse(const Cursor& place, const std::string& cause);

}  // namespace fpcc::bytecode
