// What the boundary works out once about an entry point, instead of on every call.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "consumer/boundary/argument.hpp"
#include "consumer/boundary/limits.hpp"
#include "consumer/boundary/shape_layout.hpp"

namespace fpcc {

// Whether the host supplies the parameter: the boundary fills in fixed values and labels.
inline bool takes_argument(const Parameter& parameter) {
  return parameter.kind != Parameter::fixed && parameter.kind != Parameter::label;
}

// Throws Failure::unusable, and shows the signature, unless it takes `count` arguments.
void check_argument_count(const Signature& signature, std::size_t count);

// A signature is plain when it has no `requires`, and only scalars and buffers whose length is a
// number or one of the scalars. Boundary::try_enter checks such a call in a few instructions.
struct PlainSignature {
  static constexpr std::size_t max_parameters = 8;
  static constexpr std::uint32_t never = 0;
  static constexpr std::uint32_t no_arguments = 1;
  static constexpr std::uint32_t followed_by(std::uint32_t kinds, Argument::Kind kind) {
    return 4 * kinds + static_cast<std::uint32_t>(kind);
  }

  struct Slot {
    Word reg = 0;
    bool is_writable = false;
    // A scalar is from `low` to `low + width`.
    std::uint64_t low = 0;
    std::uint64_t width = 0;
    // A buffer has `least + scale * R[length_reg]` bytes.
    Word length_reg = 0;
    std::uint64_t scale = 0;
    std::uint64_t least = 0;
  };

  std::uint32_t kinds = never;
  std::array<Slot, max_parameters> slots{};
};

struct PreparedEntry {
  const Signature* signature;
  std::size_t index;  // among the module's entry points
  Word address;
  PlainSignature plain;
  std::vector<ShapeLayout> layouts;  // by position among the parameters

 private:
  friend class Boundary;
  PreparedEntry(const Module& module, std::size_t entry, const Limits& limits);
};

}  // namespace fpcc
