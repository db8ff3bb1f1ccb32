// SSA construction by dominance frontiers, and the copying of blocks that it makes easy.
#include "producer/c/ir/ssa.hpp"

#include <algorithm>
#include <set>

#include "producer/flow/reducible.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_unfolded_blocks = 20'000;
constexpr std::size_t max_split_instructions = 2'500;

class Renamer {
 public:
  Renamer(Module& module, Function& function)
      : builder_(module, function),
        function_(function),
        flow_(function),
        phis_(function.blocks.size()),
        current_(function.variables.size(), builder_.constant(0)) {}

  void run() {
    place_phis();
    // A block is visited to enter it, and again with the length that the log had then.
    std::vector<std::pair<BlockId, std::optional<std::size_t>>> pending{{0, std::nullopt}};
    while (!pending.empty()) {
      const auto [block, mark] = pending.back();
      pending.pop_back();
      for (; mark && log_.size() > *mark; log_.pop_back())
        current_[log_.back().first] = log_.back().second;
      if (mark) continue;
      pending.emplace_back(block, log_.size());
      rename(block);
      for (const BlockId child : flow_.dominated(block)) pending.emplace_back(child, std::nullopt);
    }
    function_.variables.clear();
  }

 private:
  [[nodiscard]] std::vector<std::vector<BlockId>> frontiers() const {
    std::vector<std::vector<BlockId>> found(function_.blocks.size());
    for (BlockId block = 1; block < function_.block_count(); ++block)
      for (BlockId on : function_.blocks[block].predecessors)
        for (; on != flow_.dominator(block) && (found[on].empty() || found[on].back() != block);
             on = flow_.dominator(on))
          found[on].push_back(block);
    return found;
  }

  void place_phis() {
    std::vector<std::vector<BlockId>> setters(current_.size());
    std::vector<bool> crosses_blocks(current_.size());
    for (BlockId block = 0; block < function_.block_count(); ++block) {
      for (const Value value : function_.blocks[block].code) {
        const auto variable = static_cast<std::size_t>(function_[value].number);
        if (function_[value].op == Op::set) setters[variable].push_back(block);
        if (function_[value].op == Op::get &&
            (setters[variable].empty() || setters[variable].back() != block))
          crosses_blocks[variable] = true;
      }
    }
    const std::vector<std::vector<BlockId>> frontier = frontiers();
    for (VariableId variable = 0; variable < setters.size(); ++variable) {
      for (std::vector<BlockId>& pending = setters[variable];
           crosses_blocks[variable] && !pending.empty();) {
        const BlockId block = pending.back();
        pending.pop_back();
        for (const BlockId join : frontier[block]) {
          if (!phis_[join].empty() && phis_[join].back().first == variable) continue;
          phis_[join].emplace_back(variable, new_phi(join, variable));
          pending.push_back(join);
        }
      }
    }
  }

  Value new_phi(BlockId join, VariableId variable) {
    function_.values.push_back(
        {.op = Op::phi,
         .operands = std::vector<Value>(function_.blocks[join].predecessors.size()),
         .location = function_[function_.ending(join)].location,
         .name = function_.variables[variable]});
    function_.values.back().block = join;
    return function_.value_count() - 1;
  }

  void assign(VariableId variable, Value value) {
    log_.emplace_back(variable, std::exchange(current_[variable], value));
    if (Instruction& named = function_[value]; named.name.empty() && !named.floats())
      named.name = function_.variables[variable];
  }

  void rename(BlockId block) {
    const std::vector<Value> code = builder_.reopen(block);
    for (const auto& [variable, phi] : phis_[block]) {
      builder_.keep(phi);
      assign(variable, phi);
    }
    for (const Value value : code) {
      const Instruction& instruction = function_[value];
      const auto variable = static_cast<VariableId>(instruction.number);
      if (instruction.op == Op::get)
        replace(function_, value, current_[variable]);
      else if (instruction.op == Op::set)
        assign(variable, resolved(function_, instruction.operands[0]));
      else
        builder_.keep(value);
    }
    for (const BlockId next : function_.blocks[block].successors)
      for (const auto& [variable, phi] : phis_[next])
        function_[phi].operands[edge_index(function_, block, next)] = current_[variable];
  }

  Builder builder_;
  Function& function_;
  ControlFlow flow_;
  std::vector<std::vector<std::pair<VariableId, Value>>> phis_;
  std::vector<Value> current_;
  std::vector<std::pair<VariableId, Value>> log_;
};

bool comes_before_a_loop(const Function& function, BlockId start) {
  for (BlockId block = start + 1; block < function.block_count(); ++block)
    if (std::ranges::max(function.blocks[block].predecessors) >= block) return true;
  return false;
}

}  // namespace

void build_ssa(Module& module, Function& function) {
  tidy(function);
  Renamer(module, function).run();
  tidy(function);
}

void demote(Builder& builder, const std::function<bool(Value)>& is_chosen) {
  Function& function = builder.function;
  std::map<Value, VariableId> variables;
  const auto fetched = [&](Value use) {
    if (function[use].floats() || function[use].block == builder.block || !is_chosen(use))
      return use;
    if (!variables.contains(use)) variables[use] = builder.new_variable(function[use].name);
    return builder.get(variables[use]);
  };
  for (BlockId block = 0; block < function.block_count(); ++block) {
    const std::vector<Value> code = builder.reopen(block);
    for (const Value value : code) {
      if (function[value].op != Op::phi) rewrite_uses(function[value], fetched);
      if (value == code.back()) {
        for (const BlockId next : function.blocks[block].successors) {
          const std::size_t edge = edge_index(function, block, next);
          const std::vector<Value> phis(phis_of(function, next).begin(),
                                        phis_of(function, next).end());
          for (const Value phi : phis)
            function[phi].operands[edge] = fetched(function[phi].operands[edge]);
        }
      }
      builder.keep(value);
    }
  }
  for (const auto& [value, variable] : variables) {
    builder.block = function[value].block;
    builder.set(variable, value);
    std::vector<Value>& code = function.blocks[builder.block].code;
    std::swap(code.back(), code[code.size() - 2]);
  }
}

void copy_code(Builder& builder, std::span<const Value> code, std::map<Value, Value>& copies) {
  for (const Value value : code) {
    Instruction copy = builder.function[value];
    if (copy.op == Op::phi) continue;
    rewrite_uses(copy, [&](Value use) { return copies.contains(use) ? copies[use] : use; });
    copies[value] = builder.append(std::move(copy));
  }
}

void split_joins(Module& module, Function& function) {
  Builder builder(module, function);
  demote(builder, [&](Value value) { return function[value].block != 0; });
  const std::size_t limit = function.values.size() + max_split_instructions;
  for (BlockId join = 1; join < function.block_count(); ++join) {
    const Block original = function.blocks[join];
    if (original.predecessors.size() < 2 || std::ranges::max(original.predecessors) >= join)
      continue;
    // A loop's invariant could not say which copy of a mark it means.
    const auto is_mark = [&](Value value) { return function[value].role == Instruction::mark; };
    if (std::ranges::any_of(original.code, is_mark) && comes_before_a_loop(function, join))
      continue;
    if (function.values.size() + original.code.size() * original.predecessors.size() > limit)
      return;
    function.blocks[join].predecessors.resize(1);
    for (const BlockId source : std::span(original.predecessors).subspan(1)) {
      const BlockId copy = builder.block = builder.new_block();
      std::map<Value, Value> copies;
      copy_code(builder, original.code, copies);
      function.blocks[copy].predecessors = {source};
      function.blocks[copy].successors = original.successors;
      std::ranges::replace(function.blocks[source].successors, join, copy);
      for (const BlockId next : original.successors)
        function.blocks[next].predecessors.push_back(copy);
    }
    tidy(function);
    join = 0;
  }
}

void make_reducible(Module& module, Function& function) {
  tidy(function);
  if (ControlFlow(function).is_reducible()) return;
  Builder builder(module, function);
  demote(builder, [&](Value value) { return function[value].block != 0; });
  FlowGraph graph;
  for (const Block& block : function.blocks)
    graph.push_back({std::ssize(graph), {block.successors.begin(), block.successors.end()}});
  try {
    graph = fpcc::make_reducible(std::move(graph), function.blocks.size() + max_unfolded_blocks);
  } catch (const TangledLoop& loop) {
    module.sources->fail(function[function.ending(static_cast<BlockId>(loop.offset))].location,
                         "the loops here are entered at too many places; give each one way in");
  }
  const std::vector<Block> old = std::exchange(function.blocks, std::vector<Block>(graph.size()));
  function.blocks[0].code = old[0].code;
  for (builder.block = 0; builder.block < graph.size(); ++builder.block) {
    const Block& original = old[static_cast<std::size_t>(graph[builder.block].offset)];
    std::map<Value, Value> copies;
    if (builder.block > 0) copy_code(builder, original.code, copies);
    function.blocks[builder.block].loop = original.loop;
    for (const std::size_t next : graph[builder.block].successors) {
      function.blocks[builder.block].successors.push_back(static_cast<BlockId>(next));
      function.blocks[next].predecessors.push_back(builder.block);
    }
  }
}

}  // namespace fpcc::c
