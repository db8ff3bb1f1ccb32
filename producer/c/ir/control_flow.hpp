// The shape of a function: its edges, dominators and loops, and the edits that keep phis in step.
#pragma once

#include <span>

#include "producer/c/ir/builder.hpp"

namespace fpcc::c {

// Visits each value that an instruction uses, in its operands or its claim.
void for_each_use(const Instruction& instruction, const std::function<void(Value)>& visit);
void rewrite_uses(Instruction& instruction, const std::function<Value(Value)>& replacement);
void replace(Function& function, Value old, Value with);  // its uses follow in `tidy`
Value resolved(const Function& function, Value value);    // past any aliases

std::span<const Value> phis_of(const Function& function, BlockId block);
std::size_t edge_index(const Function& function, BlockId from, BlockId to);
void remove_edge(Function& function, BlockId from, BlockId to);
// Leaves a branch with only the given way out.
void make_jump(Function& function, BlockId from, BlockId kept);
// A new block, through which the given predecessors now reach `to`.
BlockId interpose(Builder& builder, const std::vector<BlockId>& from, BlockId to);

// Drops aliases, removed instructions and unreachable blocks, and orders the blocks.
void tidy(Function& function);

// Of a tidy function. The loops are right only if it is reducible.
class ControlFlow {
 public:
  explicit ControlFlow(const Function& function);

  [[nodiscard]] BlockId dominator(BlockId block) const { return nodes_[block].dominator; }
  [[nodiscard]] const std::vector<BlockId>& dominated(BlockId block) const {
    return nodes_[block].children;
  }
  // Floating values, whose block is `none`, dominate all.
  [[nodiscard]] bool dominates(BlockId upper, BlockId lower) const {
    return upper == none || (nodes_[upper].first <= nodes_[lower].first &&
                             nodes_[lower].first < nodes_[upper].first + nodes_[upper].size);
  }
  [[nodiscard]] bool is_reducible() const { return is_reducible_; }

  // A loop is named by its head.
  [[nodiscard]] bool is_loop_head(BlockId block) const { return nodes_[block].loop == block; }
  [[nodiscard]] BlockId loop_of(BlockId block) const {
    return block == none ? none : nodes_[block].loop;
  }
  [[nodiscard]] BlockId outer_loop(BlockId head) const { return nodes_[head].outer_loop; }
  [[nodiscard]] bool is_in_loop(BlockId block, BlockId head) const;
  [[nodiscard]] std::size_t depth(BlockId block) const { return nodes_[block].depth; }

 private:
  struct Node {
    BlockId dominator = 0;
    std::vector<BlockId> children{};
    std::size_t first = 0;  // in preorder of the dominator tree
    std::size_t size = 1;
    BlockId loop = none;
    BlockId outer_loop = none;
    std::size_t depth = 0;
  };
  void find_dominators(const Function& function);
  void find_loops(const Function& function);

  std::vector<Node> nodes_;
  bool is_reducible_ = true;
};

// Gives each loop one way in, and each edge from a branch to a join a block of its own.
void make_edges_simple(Module& module, Function& function);

}  // namespace fpcc::c
