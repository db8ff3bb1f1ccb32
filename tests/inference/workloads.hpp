// Sources of any size, for the tests and the benchmark of how inference scales.
#pragma once

#include <string>

namespace fpcc::inference::testing {

// The text `count` times, with each @ replaced by the number of the copy.
inline std::string repeated(const std::string& text, int count, bool counts_down = false) {
  std::string result;
  for (int i = 0; i < count; ++i)
    for (const char c : text)
      result += c == '@' ? std::to_string(counts_down ? count - 1 - i : i) : std::string(1, c);
  return result;
}

constexpr const char* buffer_entry = ".entry f(r0 p: const u8[n], r1 n: u32)\nMOV r2 := 0\n";

// Each conditional may move an offset that all the later ones use.
inline std::string conditional_chain(int count) {
  return buffer_entry +
         repeated(R"(
  ADDW r3 := r2 + 2
  BGT (r3 > r1) next@
  LDB r4 := m(r0 + r2)
  BNE (r4 != 7) next@
  MOV r2 := r3
next@:
)",
                  count) +
         "RET\n";
}

inline std::string loop_sequence(int count) {
  return buffer_entry +
         repeated(R"(
loop@:
  BEQ (r2 = r1) next@
  LDB r4 := m(r0 + r2)
  ADDW r2 := r2 + 1
  BNE (r4 != 7) loop@
next@:
)",
                  count) +
         "RET\n";
}

// Each level counts up to n in a word of the stack.
inline std::string loop_nest(int depth) {
  return buffer_entry + std::string("SUB r31 := r31 - 4096\n") +
         repeated(R"(
  STW m(r31 + @0) := r2
loop@:
  LDW r3 := m(r31 + @0)
  BGE (r3 >= r1) next@
  LDB r4 := m(r0 + r3)
)",
                  depth) +
         repeated(R"(
  LDW r3 := m(r31 + @0)
  ADDW r3 := r3 + 1
  STW m(r31 + @0) := r3
  BR loop@
next@:
)",
                  depth, true) +
         "RET\n";
}

}  // namespace fpcc::inference::testing
