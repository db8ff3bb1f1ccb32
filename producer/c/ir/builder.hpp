// Appends instructions to a block, folding them on the way.
#pragma once

#include "producer/c/ir/claims.hpp"

namespace fpcc::c {

// A number of up to 64 bits. `high` is `none` unless it has 64.
struct Pair {
  Value low = none;
  Value high = none;
};

class Builder {
 public:
  Builder(Module& owner, Function& built) : module(owner), function(built) {}

  BlockId new_block();
  VariableId new_variable(std::string name = {});
  // Empties a block and makes it the current one, so that a pass can fill it again.
  std::vector<Value> reopen(BlockId opened);
  void keep(Value value);
  Value append(Instruction instruction);  // as it is
  Value add(Instruction instruction);     // or an equal value that is simpler

  Value constant(std::int64_t n);
  Value parameter(std::size_t index);
  Value address(ObjectId object);
  Value compute(Opcode opcode, Value left, Value right);
  Value compute(Opcode opcode, Value left, std::int32_t right) {
    return compute(opcode, left, constant(right));
  }
  Value offset(Value pointer, std::int64_t bytes);
  Value offset(Value pointer, Value index, std::int64_t scale, bool is_signed);
  Value narrow(Value pointer, Word size);
  // The low bytes of a word, extended again.
  Value shortened(Value value, Word width, bool is_signed);
  Value select(Value test, Value yes, Value no);
  Value get(VariableId variable);
  void set(VariableId variable, Value value);

  // These end the current block.
  void jump(BlockId target);
  void branch(Opcode test, Value left, Value right, BlockId yes, BlockId no);
  void trap(Trap cause);
  // Goes on in a new block, unless the test holds.
  void trap_if(Opcode test, Value left, Value right, Trap cause);

  // wide.cpp. These wrap.
  Pair widened(Value value, bool is_signed);
  Pair wide_constant(std::uint64_t n);
  Pair wide_add(Pair a, Pair b);
  Pair wide_subtract(Pair a, Pair b);
  Pair wide_multiply(Pair a, Pair b);
  Pair wide_shift(Opcode opcode, Pair a, Value count);  // by 0 to 63

  // folding.cpp. May rewrite the instruction; gives a value that replaces it, or `none`.
  Value fold(Instruction& instruction);
  // Which way a branch always goes, if it does. May swap the meaning of its successors.
  std::optional<bool> fold_branch(Instruction& branch, bool& is_swapped);

  Module& module;
  Function& function;
  BlockId block = 0;
  Location location{};

 private:
  Value floating(Instruction instruction);
  Value fold_compute(Instruction& instruction);
  Value fold_with_constant(Instruction& instruction, Word right);
  Value fold_offset(Instruction& instruction);
  Value fold_load(Instruction& instruction);
  Value rotation(const Instruction& left, const Instruction& right);
  [[nodiscard]] Interval range_of(const Instruction& instruction) const;
};

// The object and offset of a floating pointer.
std::optional<Pointer> known_pointer(const Function& function, Value pointer);
bool may_stop(const Function& function, const Instruction& instruction);
// The bytes of a constant or of initial data, in which a pointer is its distance from the anchor.
std::int64_t initial_value(const Module& module, const Object& object, Word offset, Word width,
                           bool is_signed);

}  // namespace fpcc::c
