// Edits to the flow graph, and its dominators (by Cooper, Harvey and Kennedy) and natural loops.
#include "producer/c/ir/control_flow.hpp"

#include <algorithm>

namespace fpcc::c {
namespace {

void rewrite_slots(Formula& formula, const std::function<Value(Value)>& replacement) {
  if (formula.kind == Formula::invoke) return;
  if (formula.kind == Formula::slot && formula.value < first_bound)
    formula.value = replacement(static_cast<Value>(formula.value));
  for (Formula& part : formula.operands) rewrite_slots(part, replacement);
}

std::vector<BlockId> reverse_postorder(const Function& function) {
  std::vector<BlockId> order;
  std::vector<bool> is_seen(function.blocks.size());
  std::vector<std::pair<BlockId, std::size_t>> path{{0, function.blocks[0].successors.size()}};
  while (!path.empty()) {
    auto& [block, left] = path.back();
    if (left == 0) {
      order.push_back(block);
      path.pop_back();
    } else if (const BlockId next = function.blocks[block].successors[--left]; !is_seen[next]) {
      is_seen[next] = true;
      path.emplace_back(next, function.blocks[next].successors.size());
    }
  }
  std::ranges::reverse(order);
  return order;
}

}  // namespace

void for_each_use(const Instruction& instruction, const std::function<void(Value)>& visit) {
  for (const Value operand : instruction.operands) visit(operand);
  if (instruction.has_claim()) for_each_slot(instruction.claim, visit);
}

void rewrite_uses(Instruction& instruction, const std::function<Value(Value)>& replacement) {
  for (Value& operand : instruction.operands) operand = replacement(operand);
  if (instruction.has_claim()) rewrite_slots(instruction.claim, replacement);
}

void replace(Function& function, Value old, Value with) {
  Instruction& kept = function[resolved(function, with)];
  if (kept.name.empty() && !kept.floats()) kept.name = function[old].name;
  function[old].op = Op::alias;
  function[old].operands = {with};
}

Value resolved(const Function& function, Value value) {
  while (function[value].op == Op::alias) value = function[value].operands[0];
  return value;
}

std::span<const Value> phis_of(const Function& function, BlockId block) {
  const std::vector<Value>& code = function.blocks[block].code;
  return {code.begin(),
          std::ranges::find_if(code, [&](Value value) { return function[value].op != Op::phi; })};
}

std::size_t edge_index(const Function& function, BlockId from, BlockId to) {
  const std::vector<BlockId>& sources = function.blocks[to].predecessors;
  return static_cast<std::size_t>(std::ranges::find(sources, from) - sources.begin());
}

void remove_edge(Function& function, BlockId from, BlockId to) {
  const auto index = static_cast<std::ptrdiff_t>(edge_index(function, from, to));
  for (const Value value : function.blocks[to].code)
    if (Instruction& phi = function[value]; phi.op == Op::phi)
      phi.operands.erase(phi.operands.begin() + index);
  std::erase(function.blocks[to].predecessors, from);
  std::erase(function.blocks[from].successors, to);
}

void make_jump(Function& function, BlockId from, BlockId kept) {
  const std::vector<BlockId>& targets = function.blocks[from].successors;
  remove_edge(function, from, targets[targets[0] == kept ? 1 : 0]);
  function[function.ending(from)].op = Op::jump;
  function[function.ending(from)].operands.clear();
}

BlockId interpose(Builder& builder, const std::vector<BlockId>& from, BlockId to) {
  Function& function = builder.function;
  const BlockId middle = builder.block = builder.new_block();
  builder.location = function[function.ending(from[0])].location;
  for (const Value phi : phis_of(function, to)) {
    Instruction merged{.op = Op::phi, .range = function[phi].range, .name = function[phi].name};
    for (const BlockId source : from)
      merged.operands.push_back(function[phi].operands[edge_index(function, source, to)]);
    const bool is_common =
        std::ranges::count(merged.operands, merged.operands[0]) == std::ssize(from);
    function[phi].operands.push_back(is_common ? merged.operands[0] : builder.append(merged));
  }
  builder.jump(to);
  for (const BlockId source : from) {
    std::ranges::replace(function.blocks[source].successors, to, middle);
    remove_edge(function, source, to);
  }
  function.blocks[middle].predecessors = from;
  return middle;
}

void tidy(Function& function) {
  const std::vector<BlockId> order = reverse_postorder(function);
  std::vector<BlockId> numbers(function.blocks.size(), none);
  for (BlockId i = 0; i < order.size(); ++i) numbers[order[i]] = i;
  for (BlockId block = 0; block < function.block_count(); ++block)
    while (numbers[block] == none && !function.blocks[block].successors.empty())
      remove_edge(function, block, function.blocks[block].successors.back());

  std::vector<Block> blocks;
  for (const BlockId old : order) {
    Block& block = blocks.emplace_back(std::move(function.blocks[old]));
    for (auto* edges : {&block.predecessors, &block.successors})
      for (BlockId& other : *edges) other = numbers[other];
    std::erase_if(block.code, [&](Value value) { return function[value].op <= Op::alias; });
    for (const Value value : block.code) {
      function[value].block = numbers[old];
      rewrite_uses(function[value], [&](Value use) { return resolved(function, use); });
    }
  }
  function.blocks = std::move(blocks);
}

ControlFlow::ControlFlow(const Function& function) : nodes_(function.blocks.size()) {
  find_dominators(function);
  find_loops(function);
}

void ControlFlow::find_dominators(const Function& function) {
  const BlockId count = function.block_count();
  for (BlockId block = 1; block < count; ++block) nodes_[block].dominator = none;
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (BlockId block = 1; block < count; ++block) {
      BlockId common = none;
      for (BlockId source : function.blocks[block].predecessors) {
        if (nodes_[source].dominator == none) continue;
        while (common != none && common != source)
          (common > source ? common : source) = nodes_[std::max(common, source)].dominator;
        common = source;
      }
      has_changed |= std::exchange(nodes_[block].dominator, common) != common;
    }
  }
  for (BlockId block = count; block-- > 1;) nodes_[dominator(block)].size += nodes_[block].size;
  for (BlockId block = 1; block < count; ++block) {
    Node& parent = nodes_[dominator(block)];
    const Node* sibling = parent.children.empty() ? nullptr : &nodes_[parent.children.back()];
    nodes_[block].first = sibling == nullptr ? parent.first + 1 : sibling->first + sibling->size;
    parent.children.push_back(block);
  }
}

// Inner loops are found first, and then stand for all their blocks.
void ControlFlow::find_loops(const Function& function) {
  for (BlockId head = function.block_count(); head-- > 0;) {
    std::vector<BlockId> pending;
    for (const BlockId source : function.blocks[head].predecessors) {
      if (source < head) continue;
      is_reducible_ &= dominates(head, source);
      if (dominates(head, source)) pending.push_back(source);
    }
    if (!pending.empty()) nodes_[head].loop = head;
    while (!pending.empty()) {
      BlockId member = pending.back();
      pending.pop_back();
      if (nodes_[member].loop != none) {
        for (member = nodes_[member].loop; outer_loop(member) != none;) member = outer_loop(member);
        if (member == head) continue;
        nodes_[member].outer_loop = head;
      } else {
        nodes_[member].loop = head;
      }
      std::ranges::copy(function.blocks[member].predecessors, std::back_inserter(pending));
    }
  }
  for (BlockId block = 0; block < function.block_count(); ++block) {
    const BlockId around = is_loop_head(block) ? outer_loop(block) : loop_of(block);
    nodes_[block].depth = (around == none ? 0 : depth(around)) + (is_loop_head(block) ? 1 : 0);
  }
}

bool ControlFlow::is_in_loop(BlockId block, BlockId head) const {
  for (block = loop_of(block); block != none && block != head;) block = outer_loop(block);
  return block != none;
}

void make_edges_simple(Module& module, Function& function) {
  Builder builder(module, function);
  for (BlockId head = function.block_count(); head-- > 1;) {
    std::vector<BlockId> entries = function.blocks[head].predecessors;
    if (std::erase_if(entries, [&](BlockId source) { return source >= head; }) > 0 &&
        entries.size() > 1)
      interpose(builder, entries, head);
  }
  for (BlockId block = function.block_count(); block-- > 0;) {
    const std::vector<BlockId> targets = function.blocks[block].successors;
    for (const BlockId target : targets)
      if (targets.size() > 1 && function.blocks[target].predecessors.size() > 1)
        interpose(builder, {block}, target);
  }
  tidy(function);
}

}  // namespace fpcc::c
