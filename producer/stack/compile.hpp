// Bytecode for Benton's stack machine to a Program. docs/bytecode.md describes the language.
#pragma once

#include <string>
#include <string_view>

#include "producer/program/program.hpp"

namespace fpcc::bytecode {

// Where calls must return, a procedure declares the stack that it needs instead of testing for it.
enum class StackUse : std::uint8_t { tested, declared };

// Takes the bytes of a source file. Throws Failure::unusable for one that cannot be read, and
// Failure::rejected for one that is not well typed, with the place, its text and a caret.
Program compile(const std::string& source_name, std::string_view bytes,
                StackUse stack_use = StackUse::tested);

}  // namespace fpcc::bytecode
