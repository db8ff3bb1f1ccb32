// What each register may point into, and its exact distance from the stack pointer at the entry or
// from the first instruction where that is constant.
#pragma once

#include <array>
#include <cstdint>
#include <map>

#include "machine/instruction.hpp"
#include "producer/inference/numeric/interval.hpp"
#include "producer/program/program.hpp"

namespace fpcc::inference {

// Bit r is the buffer that was passed in register r.
using Origins = std::uint64_t;
constexpr Origins from_buffers = 0xffffffff;
constexpr Origins from_stack = Origins{1} << 32;
constexpr Origins from_image = Origins{1} << 33;
constexpr Origins from_heap = Origins{1} << 34;

struct Pointer {
  enum Anchor : std::uint8_t { unknown, zero, stack, image_words, image_bytes };

  Origins origins = 0;
  Anchor anchor = unknown;
  Number offset = 0;  // from the anchor
  // The byte offsets, in the stack or the image, of the objects that it was derived from.
  Interval objects = Interval::none();

  bool operator==(const Pointer&) const = default;
};

class Pointers {
 public:
  explicit Pointers(const Signature& signature);

  [[nodiscard]] const Pointer& in(Word reg) const { return registers_[reg]; }
  // The byte address of a load or store.
  [[nodiscard]] Pointer address(const Instruction& access) const;

  void step(const Instruction& instruction, Number offset, const Program& program);
  bool absorb(const Pointers& other);  // whether anything changed

 private:
  [[nodiscard]] Pointer operand(const Instruction& instruction) const;
  [[nodiscard]] Pointer load(const Pointer& from) const;
  void call(const Signature& callee, bool is_host);
  void store(const Pointer& to, Number width, const Pointer& value);

  std::array<Pointer, register_count> registers_{};
  std::map<Number, Pointer> slots_;  // the stack words that hold a pointer, by offset
  Origins escaped_ = 0;              // those of the pointers that were stored anywhere else
};

// The contract of the host function or procedure that the instruction calls, or null.
const Signature* callee_of(const Instruction& instruction, Number offset, const Program& program);

// Whether an access through this pointer may touch the region, if it stays inside its object.
inline bool may_reach(const Pointer& pointer, Origins region) {
  return pointer.origins == 0 || (pointer.origins & region) != 0;
}

}  // namespace fpcc::inference
