// Redundant loads. What is known of memory passes down the dominator tree, less what is written on
// the way.
#include <algorithm>
#include <set>

#include "producer/c/optimisation/passes.hpp"
#include "producer/c/optimisation/points_to.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_known = 48;

class LoadReuser {
 public:
  LoadReuser(Module& module, Function& function)
      : function_(function),
        builder_(module, function),
        flow_(function),
        points_to_(module, function),
        known_(function.blocks.size()),
        writes_(function.blocks.size()) {
    for (BlockId block = 0; block < function.block_count(); ++block)
      for (const Value value : function.blocks[block].code)
        for (const Bytes& range : points_to_.written_by(function[value]))
          if (std::ranges::count(writes_[block], range) == 0) writes_[block].push_back(range);
  }

  bool run() {
    for (BlockId block = 0; block < function_.block_count(); ++block) {
      if (block > 0) inherit(block);
      for (const Value value : builder_.reopen(block)) visit(value, known_[block]);
    }
    tidy(function_);
    return has_changed_;
  }

 private:
  using Known = std::vector<Value>;  // loads and stores

  void forget(Known& known, const std::vector<Bytes>& written) const {
    if (written.empty()) return;
    std::erase_if(known, [&](Value value) {
      const std::vector<Bytes> cells =
          points_to_.reached(function_[value].operands[0], function_[value].width);
      return std::ranges::any_of(
          cells, [&](const Bytes& cell) { return points_to_.may_overlap(written, cell); });
    });
  }

  void inherit(BlockId block) {
    const BlockId top = flow_.dominator(block);
    Known& known = known_[block] = known_[top];
    std::set<BlockId> seen{top};
    for (std::vector<BlockId> pending = function_.blocks[block].predecessors;
         !pending.empty() && !known.empty();) {
      const BlockId between = pending.back();
      pending.pop_back();
      if (!seen.insert(between).second) continue;
      forget(known, writes_[between]);
      std::ranges::copy(function_.blocks[between].predecessors, std::back_inserter(pending));
    }
  }

  [[nodiscard]] bool is_same_cell(const Instruction& a, const Instruction& b) const {
    const std::optional<Pointer> at = known_pointer(function_, a.operands[0]);
    return a.width == b.width && a.is_pointer == b.is_pointer &&
           (a.operands[0] == b.operands[0] ||
            (at && at == known_pointer(function_, b.operands[0])));
  }

  void visit(Value value, Known& known) {
    const Instruction& instruction = function_[value];
    builder_.location = instruction.location;
    if (instruction.op == Op::load && !instruction.is_pinned) {
      const auto earlier = std::ranges::find_if(
          known, [&](Value each) { return is_same_cell(function_[each], instruction); });
      if (earlier != known.end()) {
        const Value held = function_[*earlier].op == Op::store
                               ? resolved(function_, function_[*earlier].operands[1])
                               : *earlier;
        has_changed_ = true;
        return replace(function_, value,
                       builder_.shortened(held, instruction.width, instruction.is_signed));
      }
    }
    builder_.keep(value);
    forget(known, points_to_.written_by(instruction));
    if (instruction.op != Op::load && instruction.op != Op::store) return;
    if (known.size() == max_known) known.erase(known.begin());
    known.push_back(value);
  }

  Function& function_;
  Builder builder_;
  ControlFlow flow_;
  PointsTo points_to_;
  std::vector<Known> known_;  // at the end of each block
  std::vector<std::vector<Bytes>> writes_;
  bool has_changed_ = false;
};

}  // namespace

bool reuse_loads(Module& module, Function& function) { return LoadReuser(module, function).run(); }

}  // namespace fpcc::c
