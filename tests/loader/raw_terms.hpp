// Writes declarations byte by byte, including ones that the producer never would.
#pragma once

#include "consumer/reader/declarations.hpp"
#include "producer/logic/encode.hpp"

namespace fpcc::test {

inline std::string numbers(const std::vector<std::uint64_t>& values) {
  std::string out;
  for (const std::uint64_t value : values) logic::write_number(out, value);
  return out;
}

inline std::string text(const std::string& bytes) { return numbers({bytes.size()}) + bytes; }

inline std::uint64_t code(TermOpcode opcode, std::uint64_t operand) {
  return 8 * operand + static_cast<std::uint64_t>(opcode);
}

// Its type and value are these instructions, and it uses no constant.
inline std::string nameless_lemma(const std::string& terms) {
  return numbers({0}) + text(numbers({1, 0}) + terms);
}

}  // namespace fpcc::test
