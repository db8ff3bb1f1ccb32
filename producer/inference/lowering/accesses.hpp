// Loads and stores as statements: which words of memory are variables, what an access may
// overwrite, and the bounds that it needs.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <utility>

#include "producer/inference/lowering/lowering.hpp"
#include "producer/inference/lowering/pointers.hpp"

namespace fpcc::inference {

class Accesses {
 public:
  using Statements = std::vector<Statement>;

  Accesses(const Program& program, const Entry& entry, Lowered& lowered);

  // Both must be called for everything there is before any access is lowered.
  void add_cell(const Pointer& loaded_word);
  void add_buffer(Word reg, std::optional<Linear> end) { buffer_ends_[reg] = std::move(end); }

  [[nodiscard]] std::optional<Variable> stack_cell(Number offset) const;

  void lower(const Instruction& access, const Pointer& pointer, Statements& out) const;
  // For the bytes from `first` up to `end`.
  void need(const Pointer& pointer, const Linear& first, const Linear& end, Statements& out) const;
  void clobber(const Pointer& pointer, const Linear& first, const Linear& end,
               Statements& out) const;
  // What any procedure may write: the stack below r31, and the data.
  static void clobber_for_call(Statements& out);

 private:
  enum Area : std::uint8_t { stack_area, data_area };
  using Place = std::pair<Area, Number>;

  static Linear start_of(Area area);
  [[nodiscard]] std::optional<Place> place_of(const Pointer& address) const;
  [[nodiscard]] bool is_in_constants(const Pointer& pointer) const;

  const Signature& signature_;
  Lowered& lowered_;
  bool buffers_may_be_data_;
  bool stored_values_matter_;
  // Byte offsets from the first instruction.
  Interval constants_ = Interval::none();
  Interval data_ = Interval::none();
  std::set<Number> object_starts_;
  std::map<Place, Variable> cells_;
  std::map<Word, std::optional<Linear>> buffer_ends_;  // by register, where they are linear
};

}  // namespace fpcc::inference
