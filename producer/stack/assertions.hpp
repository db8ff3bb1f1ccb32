// Reads assertions and label types, and states them over the registers of the calling convention.
#pragma once

#include "producer/stack/syntax.hpp"

namespace fpcc::bytecode {

// What the names and the stack in an assertion stand for. A bool is 0 or 1.
struct Context {
  using Value = std::pair<Type, Formula>;
  std::map<std::string, Value> names{};
  std::vector<Value> stack{};  // the top is first
};

Context module_context(const Bytecode& code);

// A word as a value of the type.
Context::Value value_of(Type type, Formula word);

Type read_type(Cursor& cursor);
std::string read_variable(Cursor& cursor);

// To the end of the line.
Formula read_invariant(Cursor cursor, const Context& context);

// It may go on over several lines; the cursor is left after it.
void read_label_type(const Source& source, Cursor& cursor, const Context& module, LabelType& type);

}  // namespace fpcc::bytecode
