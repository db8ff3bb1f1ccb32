// The types of the store and the stack before each instruction: the type part of Benton's Figure 6.
#pragma once

#include "producer/stack/syntax.hpp"

namespace fpcc::bytecode {

// For the instructions that control can reach from one label that has a type, without a call.
using Typings = std::map<std::size_t, Typing>;

Typings infer_typings(const Bytecode& code, const std::string& label);

// After a call that is well typed. What the callee's type does not mention is its frame.
Typing after_call(Typing typing, const LabelType& callee);

}  // namespace fpcc::bytecode
