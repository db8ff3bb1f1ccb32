// Shorthands for the assembler's tests.
#pragma once

#include <string>

#include "consumer/error.hpp"
#include "machine/instruction.hpp"
#include "producer/assembler/assembler.hpp"

namespace fpcc {

// The body starts on line 2.
inline Program with_entry(const std::string& body, const AssemblyOptions& options = {}) {
  return assemble("t.s", ".entry f()\n" + body, options);
}

inline const std::vector<Word>& code_of(const Program& program) {
  return program.module.segments.front().words;
}

// The instructions with "; " between them, and with offsets for targets.
inline std::string listing(const Program& program) {
  std::string text;
  std::int64_t offset = 0;
  for (const Word word : code_of(program))
    text += (text.empty() ? "" : "; ") + disassemble(word, offset++);
  return text;
}

inline std::string error_in(const std::string& source, const AssemblyOptions& options = {}) {
  try {
    assemble("t.s", source, options);
  } catch (const Error& error) {
    return error.failure == Failure::unusable ? error.what() : "another kind of failure";
  }
  return "no error";
}

}  // namespace fpcc
