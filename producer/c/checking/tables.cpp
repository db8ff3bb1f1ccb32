// The contents of constants: facts about what a load can give, and pointers that are stored in
// them.
#include <algorithm>
#include <set>

#include "producer/c/checking/bounds.hpp"
#include "producer/c/ir/control_flow.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_cells = 1 << 16;
constexpr std::size_t max_runs = 32;
constexpr std::size_t max_gaps = 2;

class Column {
 public:
  Column(const Module& module, const Target& target, Word width) : width_(width) {
    const Object& object = module.objects[target.window.object];
    // A pointer that may be anywhere is very likely aligned.
    const std::int64_t stride = std::max<std::int64_t>(target.stride, width);
    const std::int64_t phase = target.stride < width && target.stride != 0
                                   ? 0
                                   : ((target.at - target.window.low) % stride + stride) % stride;
    stride_ = static_cast<Word>(stride);
    first_ = object.position + static_cast<Word>(target.window.low + phase);
    for (std::int64_t at = target.window.low + phase;
         at + width <= target.window.high && cells_.size() <= max_cells; at += stride)
      cells_.push_back(
          static_cast<Word>(initial_value(module, object, static_cast<Word>(at), width, false)));
  }

  void describe(std::vector<TableFact>& facts, bool is_one_of_many) const {
    if (cells_.empty() || cells_.size() > max_cells) return;
    std::vector<TableFact> runs;
    for (std::size_t start = 0, end = 0; start < cells_.size(); start = end) {
      while (end < cells_.size() && cells_[end] == cells_[start]) ++end;
      runs.push_back(fact(start, end));
    }
    if (!is_one_of_many) describe_whole(facts);
    if (runs.size() <= max_runs && !is_one_of_many)
      std::ranges::copy(runs, std::back_inserter(facts));
    else if (cells_.back() == 0)  // it may well end a string
      facts.push_back(runs.back());
  }

 private:
  [[nodiscard]] TableFact fact(std::size_t start, std::size_t end) const {
    const auto [low, high] = std::ranges::minmax(std::span(cells_).subspan(start, end - start));
    return {first_ + static_cast<Word>(start) * stride_,
            stride_,
            static_cast<Word>(end - start),
            width_,
            low,
            high};
  }

  // The range, and the widest gaps in it, such as that below a value which means "none".
  void describe_whole(std::vector<TableFact>& facts) const {
    const std::set<Word> values(cells_.begin(), cells_.end());
    std::vector<std::pair<Word, Word>> gaps;
    for (auto each = values.begin(); std::next(each) != values.end(); ++each)
      if (*std::next(each) - *each > 1) gaps.emplace_back(*each, *std::next(each));
    std::ranges::stable_sort(gaps, std::greater(),
                             [](const auto& gap) { return gap.second - gap.first; });
    gaps.resize(std::clamp<std::size_t>(gaps.size(), 1, max_gaps));
    for (const auto& [low, high] : gaps) {
      TableFact& whole = facts.emplace_back(fact(0, cells_.size()));
      whole.gap_low = low;
      whole.gap_high = high;
    }
  }

  Word width_;
  Word stride_ = 1;
  Word first_ = 0;
  std::vector<Word> cells_;
};

bool holds_distances(const Module& module, const PointsTo& points_to, const Instruction& access) {
  if (!access.is_pointer) return false;
  const std::vector<Target>& targets = points_to.targets(access.operands[0]);
  const auto count = std::ranges::count_if(targets, [&](const Target& each) {
    return !module.objects[each.window.object].pointers.empty();
  });
  if (count > 0 && count < std::ssize(targets))
    module.sources->fail(
        access.location,
        "a pointer that may be either in a static initialiser or in other memory is not supported");
  return count > 0;
}

}  // namespace

void describe_tables(const Module& module, Function& function, const PointsTo& points_to) {
  for (const Block& block : function.blocks) {
    for (const Value value : block.code) {
      Instruction& load = function[value];
      if (load.op != Op::load) continue;
      const std::vector<Target>& targets = points_to.targets(load.operands[0]);
      for (const Target& target : targets)
        if (module.objects[target.window.object].kind == Object::constant)
          Column(module, target, load.width).describe(load.tables, targets.size() > 2);
    }
  }
}

void relocate_pointers(Module& module, Function& function, const PointsTo& points_to) {
  Builder builder(module, function);
  const Value anchor = builder.address(anchor_object);
  std::vector<std::pair<Value, Value>> decoded;
  for (BlockId block = 0; block < function.block_count(); ++block) {
    for (const Value value : builder.reopen(block)) {
      Instruction& access = function[value];
      builder.location = access.location;
      if (!holds_distances(module, points_to, access)) {
        builder.keep(value);
      } else if (access.op == Op::store) {
        access.operands[1] =
            builder.compute(Opcode::keep, builder.compute(Opcode::subw, access.operands[1], anchor),
                            access.operands[1]);
        builder.keep(value);
      } else {
        const Value distance = builder.append(access);
        const Value pointer = builder.compute(Opcode::addw, anchor, distance);
        const bool may_be_null =
            access.tables.empty() ||
            std::ranges::any_of(access.tables, [](const TableFact& fact) { return fact.low == 0; });
        decoded.emplace_back(
            value, may_be_null ? builder.compute(Opcode::keep, pointer, distance) : pointer);
      }
    }
  }
  for (const auto& [load, pointer] : decoded) replace(function, load, pointer);
}

}  // namespace fpcc::c
