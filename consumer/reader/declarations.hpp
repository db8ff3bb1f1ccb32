// Reads a section of declarations and has the kernel check each. There is no way to write an axiom,
// an eliminator or a primitive in one, and its names bind nothing: constants go by number.
#pragma once

#include "consumer/reader/logic_text.hpp"

namespace fpcc {

enum class DeclarationForm : std::uint8_t { definition, lemma, inductive };

// Terms are written for a stack machine. Each instruction is the number 8 * operand + opcode.
enum class TermOpcode : std::uint8_t {
  variable,
  global,
  integer,
  apply,
  lambda,
  earlier,
  linear,
  other
};
enum class OtherTerm : std::uint8_t { prop, type, pi, let, typed_let, big_integer };

// What a declaration declared, by its bytes and the identity of every constant that it mentions.
using CheckedDeclarations = std::map<std::pair<kernel::Constants, std::string>, kernel::Constants>;

// Appends the section's constants to `table`: those it names from the logic, then its own.
void check_declarations(std::string_view section, const Logic& logic,
                        kernel::Environment& environment, CheckedDeclarations& checked,
                        kernel::Constants& table);

}  // namespace fpcc
