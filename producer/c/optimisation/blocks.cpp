// Passes that change the flow graph: merging blocks and threading jumps.
#include <algorithm>

#include "producer/c/ir/ssa.hpp"
#include "producer/c/optimisation/passes.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_threaded_instructions = 6;

// A new edge, on which the phis of `to` get what they get from `like`.
void add_edge_like(Function& function, BlockId from, BlockId like, BlockId to) {
  const std::size_t edge = edge_index(function, like, to);
  for (const Value phi : phis_of(function, to))
    function[phi].operands.push_back(Value{function[phi].operands[edge]});
  function.blocks[to].predecessors.push_back(from);
}

bool absorb_successor(Module& module, Function& function, BlockId id) {
  Block& block = function.blocks[id];
  if (block.successors.size() != 1) return false;
  const BlockId next_id = block.successors[0];
  Block& next = function.blocks[next_id];
  if (next.predecessors.size() != 1 || next_id == id) return false;
  block.code.pop_back();
  for (const Value value : std::exchange(next.code, {})) {
    Instruction& instruction = function[value];
    if (instruction.op == Op::phi) replace(function, value, instruction.operands[0]);
    if (instruction.op <= Op::alias ||
        (instruction.op == Op::hint &&
         (!instruction.is_given || instruction.role == Instruction::variant)))
      continue;
    // A loop that never goes round has only an assertion left.
    if (instruction.op == Op::require &&
        module.demands[instruction.demand].kind == Demand::invariant)
      module.demands[instruction.demand].kind = Demand::assertion;
    block.code.push_back(value);
  }
  block.successors = std::exchange(next.successors, {});
  next.predecessors.clear();
  for (const BlockId target : block.successors)
    std::ranges::replace(function.blocks[target].predecessors, next_id, id);
  return true;
}

bool skip_if_empty(Function& function, BlockId id) {
  const Block& block = function.blocks[id];
  if (block.code.size() != 1 || block.successors.size() != 1 || block.successors[0] == id)
    return false;
  const BlockId target = block.successors[0];
  bool has_changed = false;
  for (const BlockId source : std::vector(block.predecessors)) {
    std::vector<BlockId>& exits = function.blocks[source].successors;
    if (std::ranges::count(exits, target) == 0) {
      add_edge_like(function, source, id, target);
      std::ranges::replace(exits, id, target);
      std::erase(function.blocks[id].predecessors, source);
      has_changed = true;
    } else if (std::ranges::all_of(phis_of(function, target), [&](Value phi) {
                 return function[phi].operands[edge_index(function, id, target)] ==
                        function[phi].operands[edge_index(function, source, target)];
               })) {
      make_jump(function, source, target);
      has_changed = true;
    }
  }
  return has_changed;
}

class Threader {
 public:
  Threader(Module& module, Function& function) : builder_(module, function), function_(function) {}

  bool run() {
    const ControlFlow flow(function_);
    std::vector<bool> is_chosen(function_.blocks.size());
    std::vector<Thread> threads;
    for (BlockId block = 1; block < function_.block_count(); ++block) {
      const std::vector<BlockId>& sources = function_.blocks[block].predecessors;
      if (flow.is_loop_head(block) || !is_small_test(block) ||
          std::ranges::any_of(sources, [&](BlockId each) { return is_chosen[each]; }))
        continue;
      for (std::size_t edge = 0; edge < sources.size(); ++edge) {
        const BlockId target = outcome(block, edge);
        if (target == none) continue;
        threads.push_back({sources[edge], block, target});
        is_chosen[block] = true;
      }
    }
    if (threads.empty()) return false;
    demote(builder_, [&](Value value) { return is_chosen[function_[value].block]; });
    for (const Thread& each : threads) thread(each);
    build_ssa(builder_.module, function_);
    return true;
  }

 private:
  struct Thread {
    BlockId from, through, to;
  };

  [[nodiscard]] bool is_small_test(BlockId block) const {
    const std::vector<Value>& code = function_.blocks[block].code;
    const std::size_t phis = phis_of(function_, block).size();
    const auto is_simple = [&](Value value) {
      return function_[value].op <= Op::phi || function_[value].op == Op::branch;
    };
    return phis > 0 && code.size() <= phis + max_threaded_instructions &&
           function_[code.back()].op == Op::branch && std::ranges::all_of(code, is_simple);
  }

  [[nodiscard]] Interval range_on(Value value, BlockId block, std::size_t edge) const {
    const Instruction& instruction = function_[value];
    if (instruction.block == block && instruction.op == Op::phi)
      return function_[instruction.operands[edge]].range;
    if (instruction.block != block || instruction.op != Op::compute) return instruction.range;
    return inference::forward(instruction.opcode, range_on(instruction.operands[0], block, edge),
                              range_on(instruction.operands[1], block, edge));
  }

  [[nodiscard]] BlockId outcome(BlockId block, std::size_t edge) const {
    const Instruction& branch = function_[function_.ending(block)];
    const Opcode test = branch.opcode == Opcode::beq   ? Opcode::seq
                        : branch.opcode == Opcode::bgt ? Opcode::sltu
                                                       : Opcode::slts;
    const Interval truth = inference::forward(test, range_on(branch.operands[1], block, edge),
                                              range_on(branch.operands[0], block, edge));
    return truth.is_single() ? function_.blocks[block].successors[truth.low != 0 ? 0 : 1] : none;
  }

  void thread(const Thread& thread) {
    const auto [from, through, to] = thread;
    std::map<Value, Value> copies;
    for (const Value phi : phis_of(function_, through))
      copies[phi] = function_[phi].operands[edge_index(function_, from, through)];
    const BlockId copy = builder_.block = builder_.new_block();
    const std::vector<Value> code = function_.blocks[through].code;
    builder_.location = function_[code.back()].location;
    copy_code(builder_, std::span(code).first(code.size() - 1), copies);
    builder_.append({Op::jump});
    add_edge_like(function_, copy, through, to);
    for (const Value phi : phis_of(function_, to))
      if (Value& given = function_[phi].operands.back(); copies.contains(given))
        given = copies[given];
    function_.blocks[copy].successors = {to};
    function_.blocks[copy].predecessors = {from};
    std::ranges::replace(function_.blocks[from].successors, through, copy);
    remove_edge(function_, from, through);
  }

  Builder builder_;
  Function& function_;
};

}  // namespace

bool merge_blocks(Module& module, Function& function) {
  bool has_changed = false;
  for (BlockId block = function.block_count(); block-- > 1;)
    has_changed |= skip_if_empty(function, block);
  tidy(function);
  for (BlockId block = 0; block < function.block_count(); ++block)
    while (absorb_successor(module, function, block)) has_changed = true;
  tidy(function);
  return has_changed;
}

bool thread_jumps(Module& module, Function& function) { return Threader(module, function).run(); }

}  // namespace fpcc::c
