// A value has one home for life, and one that lives across a call has it in the frame. This gives
// such a value a copy for each loop that calls nothing, so that the loop runs in registers.
#include <algorithm>

#include "producer/c/generation/generate.hpp"

namespace fpcc::c {
namespace {

class Splitter {
 public:
  Splitter(Module& module, Function& function)
      : function_(function),
        builder_(module, function),
        flow_(function),
        homes_(allocate_registers(module, function)),
        loops_(loops_without_calls(function, flow_)) {}

  void run() {
    const bool calls = std::ranges::any_of(
        function_.values, [](const Instruction& each) { return each.op == Op::call; });
    for (BlockId block = 0; block < function_.block_count(); ++block)
      for (const Value value : std::vector(function_.blocks[block].code)) {
        remake_constants(function_[value]);
        if (calls) use_copies(block, value);
      }
    for (Block& block : function_.blocks)
      std::erase_if(block.code, [&](Value value) { return is_spilled_constant(value); });
  }

 private:
  [[nodiscard]] bool is_spilled(Value value) const {
    return value < homes_.size() && homes_[value] != none && homes_[value] >= register_count;
  }
  [[nodiscard]] bool is_spilled_constant(Value value) const {
    return is_spilled(value) && function_[value].op == Op::copy &&
           function_[function_[value].operands[0]].floats();
  }

  // Making one again costs no more than loading it.
  void remake_constants(Instruction& user) {
    for (Value& operand : user.operands)
      if (is_spilled_constant(operand)) operand = function_[operand].operands[0];
  }

  // Inside a loop, a claim may go on naming the original, which the loop does not change.
  void use_copies(BlockId block, Value value) {
    Instruction& user = function_[value];
    if (user.op == Op::phi) return;
    const std::vector<Value>& code = function_.blocks[block].code;
    const auto start = code.begin() + static_cast<std::ptrdiff_t>(start_of(block));
    const bool is_at_start = std::find(code.begin(), start, value) != start;
    rewrite_uses(user, [&](Value use) {
      const BlockId exit = is_spilled(use) ? exit_between(use, block) : none;
      return exit == none || (exit == block && is_at_start) ? use : copy_after_loop(use, exit);
    });
    const BlockId head = loops_[block];
    for (Value& operand : user.operands)
      if (head != none && is_spilled(operand) && loops_[function_[operand].block] != head)
        operand = copy_before_loop(operand, head);
  }

  // The first block after the value's loop that is on every path to `block`, or `none`.
  [[nodiscard]] BlockId exit_between(Value value, BlockId block) const {
    const BlockId head = loops_[function_[value].block];
    if (head == none || loops_[block] == head) return none;
    while (loops_[flow_.dominator(block)] != head) block = flow_.dominator(block);
    return block;
  }

  Value copy_at(Value value, BlockId block, std::size_t position) {
    const auto [copy, is_new] = copies_.try_emplace({block, value});
    if (!is_new) return copy->second;
    const Instruction& original = function_[value];
    builder_.block = block;
    copy->second = builder_.append({.op = Op::copy,
                                    .operands = {value},
                                    .range = original.range,
                                    .location = original.location,
                                    .name = original.name});
    std::vector<Value>& code = function_.blocks[block].code;
    std::rotate(code.begin() + static_cast<std::ptrdiff_t>(position), code.end() - 1, code.end());
    return copy->second;
  }

  Value copy_before_loop(Value value, BlockId head) {
    const BlockId before = flow_.dominator(head);
    return copy_at(value, before, function_.blocks[before].code.size() - 1);
  }

  Value copy_after_loop(Value value, BlockId exit) { return copy_at(value, exit, start_of(exit)); }

  // How many phis and hints the block begins with.
  [[nodiscard]] std::size_t start_of(BlockId block) const {
    const std::vector<Value>& code = function_.blocks[block].code;
    const auto first = std::ranges::find_if(code, [&](Value each) {
      return function_[each].op != Op::phi && function_[each].op != Op::hint;
    });
    return static_cast<std::size_t>(first - code.begin());
  }

  Function& function_;
  Builder builder_;
  ControlFlow flow_;
  std::vector<Home> homes_;
  std::vector<BlockId> loops_;
  std::map<std::pair<BlockId, Value>, Value> copies_;
};

}  // namespace

std::vector<BlockId> loops_without_calls(const Function& function, const ControlFlow& flow) {
  std::vector<bool> calls(function.blocks.size());
  for (const Block& block : function.blocks)
    for (const Value value : block.code)
      for (BlockId head = flow.loop_of(function[value].block);
           function[value].op == Op::call && head != none; head = flow.outer_loop(head))
        calls[head] = true;
  std::vector<BlockId> outermost(function.blocks.size(), none);
  for (BlockId block = 0; block < function.block_count(); ++block)
    for (BlockId head = flow.loop_of(block); head != none && !calls[head];
         head = flow.outer_loop(head))
      outermost[block] = head;
  return outermost;
}

void split_at_loops(Module& module, Function& function) { Splitter(module, function).run(); }

}  // namespace fpcc::c
