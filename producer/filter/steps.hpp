// Classic BPF in a regular form, and the passes that improve it without changing any verdict.
#pragma once

#include <pcap/pcap.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "machine/layout.hpp"

namespace fpcc::bpf {

// A, X, the wire length and the scratch words.
using Variable = std::size_t;
constexpr Variable accumulator = 0;
constexpr Variable index_register = 1;
constexpr Variable wire_length = 2;
constexpr Variable first_scratch = 3;
constexpr Variable variable_count = first_scratch + BPF_MEMWORDS;

using Variables = std::uint32_t;  // a bit for each
constexpr Variables only(Variable variable) { return Variables{1} << variable; }

// Claims that `absolute <= captured` and `X + indexed <= captured`. A zero claims nothing.
struct Lengths {
  std::uint64_t absolute = 0;
  std::uint64_t indexed = 0;
};
constexpr std::uint64_t beyond_any_packet = std::uint64_t{1} << 31;
constexpr std::uint64_t highest_word = 0xffffffff;

struct Step {
  enum Kind : std::uint8_t {
    skip,
    move,           // target := operand
    load,           // A := `width` bytes at k, or at X + k
    header_length,  // X := 4 * (the byte at k & 15)
    compute,        // A := A operation operand
    branch,         // to `taken` if A operation operand, else to `next`
    verdict,        // return the operand
  };
  Kind kind = skip;
  unsigned operation = 0;  // a BPF_OP
  Variable target = accumulator;
  std::optional<Variable> source{};  // the operand; with none, it is k
  Word k = 0;
  Word width = 0;
  bool is_indexed = false;
  std::size_t next = 0;
  std::size_t taken = 0;

  // The packet is rejected here unless these hold, even when the step has become a skip.
  Lengths needs{};
  bool needs_divisor = false;  // X is not 0

  // Found by the passes.
  std::uint64_t highest_index = highest_word;  // of X before the step
  Variables live = 0;                          // before the step
  Lengths tests{};                             // made before the step; they imply all `needs`
  Word reversed_width = 0;                     // A is kept with this many bytes reversed

  [[nodiscard]] bool assigns() const { return kind != skip && kind != branch && kind != verdict; }
  [[nodiscard]] bool rejects() const { return kind == verdict && !source && k == 0; }
  [[nodiscard]] std::vector<std::size_t> successors() const;
};

// One for each instruction. Only a skip can lead backward.
using Steps = std::vector<Step>;

// Throws Failure::unusable for code that has no meaning.
Steps read_steps(const std::vector<bpf_insn>& code);
std::vector<bool> loop_heads(const Steps& steps);

// The passes, in the order in which they must run.
void shorten_rejections(Steps& steps);  // a step that can only end in rejection rejects at once
void drop_redundant(Steps& steps);      // what assigns a variable the value that it has
void drop_dead(Steps& steps);           // what assigns a value that nothing reads
void place_length_tests(Steps& steps);
void choose_byte_order(Steps& steps);

}  // namespace fpcc::bpf
