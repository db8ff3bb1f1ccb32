// Folding with global value numbering, dead code, and the order of the passes.
#include <algorithm>

#include "producer/c/optimisation/passes.hpp"

namespace fpcc::c {
namespace {

constexpr int max_rounds = 12;

bool is_pure(Op op) {
  return op == Op::compute || op == Op::offset || op == Op::narrow || op == Op::object_start ||
         op == Op::object_size;
}

class Folder {
 public:
  Folder(Module& module, Function& function)
      : builder_(module, function), function_(function), flow_(function) {}

  bool run() {
    bound_phis();
    for (BlockId block = 0; block < function_.block_count(); ++block) {
      for (const Value value : builder_.reopen(block)) {
        builder_.location = function_[value].location;
        rewrite_uses(function_[value], [&](Value use) { return resolved(function_, use); });
        const Value simpler = simplified(value);
        if (simpler != none) replace(function_, value, simpler);
        if (function_[value].op <= Op::alias)
          has_changed_ = true;
        else
          builder_.keep(value);
      }
      if (function_[function_.ending(block)].op == Op::branch) fold_branch(block);
    }
    tidy(function_);
    return has_changed_;
  }

 private:
  using Key = std::tuple<Op, Opcode, std::vector<Value>, std::int64_t, bool>;

  static Key key_of(const Instruction& each) {
    return {each.op, each.opcode, each.operands, each.number, each.is_signed};
  }

  // Phis that feed one another hold only what comes into them from elsewhere.
  void bound_phis() {
    std::vector<Value> phis;
    for (BlockId block = 0; block < function_.block_count(); ++block)
      std::ranges::copy(phis_of(function_, block), std::back_inserter(phis));
    for (const Value phi : phis) function_[phi].range = Interval::none();
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (const Value phi : phis) {
        Interval all = function_[phi].range;
        for (const Value operand : function_[phi].operands)
          all = join(all, function_[operand].range);
        has_grown |= std::exchange(function_[phi].range, all) != all;
      }
    }
    for (const Value phi : phis)
      if (Interval& range = function_[phi].range;
          range.is_empty() || !inference::signed_words.contains(range))
        range = range.is_empty() ? inference::unsigned_words
                                 : inference::reading(range, inference::unsigned_words);
  }

  [[nodiscard]] Value only_operand(Value phi) const {
    Value only = none;
    for (const Value operand : function_[phi].operands) {
      if (operand == phi || operand == only) continue;
      if (only != none) return none;
      only = operand;
    }
    return only;
  }

  void fold_claim(Instruction& instruction) {
    instruction.claim = normalised(substituted(instruction.claim, [&](Value use) {
      const std::optional<Word> known = function_.constant_of(use);
      return known ? number(*known) : word(use);
    }));
    if (instruction.op != Op::access && instruction.claim == always() &&
        instruction.operands.empty())
      instruction.op = Op::removed;
  }

  Value simplified(Value value) {
    Instruction& instruction = function_[value];
    if (instruction.has_claim()) fold_claim(instruction);
    if (instruction.op == Op::phi && only_operand(value) != none) return only_operand(value);
    const Value count = function_.value_count();
    if (const Value simpler = builder_.fold(instruction); simpler != none) return simpler;
    has_changed_ |= count != function_.value_count();
    if (!is_pure(instruction.op) && instruction.op != Op::phi) return none;
    Key key = key_of(instruction);
    if (instruction.op == Op::phi) std::get<3>(key) = builder_.block;
    std::vector<Value>& equals = known_[key];
    for (const Value earlier : equals)
      if (flow_.dominates(function_[earlier].block, builder_.block)) return earlier;
    equals.push_back(value);
    return none;
  }

  void fold_branch(BlockId block) {
    Instruction& branch = function_[function_.ending(block)];
    std::vector<BlockId>& targets = function_.blocks[block].successors;
    bool is_swapped = false;
    std::optional<bool> outcome = builder_.fold_branch(branch, is_swapped);
    if (is_swapped) std::swap(targets[0], targets[1]);
    std::vector<std::pair<BlockId, bool>>& decided = tests_[key_of(branch)];
    for (const auto& [below, truth] : decided)
      if (flow_.dominates(below, block)) outcome = truth;
    if (outcome) {
      has_changed_ = true;
      return make_jump(function_, block, targets[*outcome ? 0 : 1]);
    }
    for (const bool truth : {true, false})
      if (const BlockId next = targets[truth ? 0 : 1];
          flow_.dominator(next) == block && function_.blocks[next].predecessors.size() == 1)
        decided.emplace_back(next, truth);
  }

  Builder builder_;
  Function& function_;
  ControlFlow flow_;
  std::map<Key, std::vector<Value>> known_;
  std::map<Key, std::vector<std::pair<BlockId, bool>>> tests_;
  bool has_changed_ = false;
};

bool has_effect(const Function& function, const Instruction& instruction) {
  return (instruction.op >= Op::store && instruction.op != Op::result &&
          (instruction.op != Op::peek || instruction.width == 0)) ||
         instruction.is_pinned || may_stop(function, instruction);
}

}  // namespace

bool fold_values(Module& module, Function& function) { return Folder(module, function).run(); }

bool remove_dead_code(Function& function) {
  std::vector<bool> is_needed(function.values.size());
  std::vector<Value> pending;
  const auto need = [&](Value value) {
    if (!is_needed[value]) pending.push_back(value);
    is_needed[value] = true;
  };
  for (const Block& block : function.blocks)
    for (const Value value : block.code)
      if (has_effect(function, function[value])) need(value);
  while (!pending.empty()) {
    const Value value = pending.back();
    pending.pop_back();
    for_each_use(function[value], need);
  }
  std::size_t removed = 0;
  for (Block& block : function.blocks)
    removed += std::erase_if(block.code, [&](Value value) { return !is_needed[value]; });
  return removed > 0;
}

void simplify(Module& module, Function& function, bool threads) {
  bool has_changed = true;
  for (int round = 0; has_changed && round < max_rounds; ++round) {
    has_changed = fold_values(module, function);
    has_changed |= remove_dead_code(function);
    has_changed |= merge_blocks(module, function);
    has_changed |= threads && thread_jumps(module, function);
  }
}

void optimise(Module& module, Function& function) {
  bool has_changed = true;
  for (int round = 0; has_changed && round < max_rounds; ++round) {
    simplify(module, function);
    has_changed = promote_cells(module, function);
    fold_values(module, function);
    has_changed |= reuse_loads(module, function);
  }
  simplify(module, function);
}

}  // namespace fpcc::c
