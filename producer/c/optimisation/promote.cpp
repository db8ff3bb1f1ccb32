// Scalar promotion. A cell is a few bytes at a constant offset that no other store can touch. Its
// loads become a variable. Its stores stay only if something else may read the memory.
#include <algorithm>

#include "producer/c/ir/ssa.hpp"
#include "producer/c/optimisation/passes.hpp"
#include "producer/c/optimisation/points_to.hpp"

namespace fpcc::c {
namespace {

// Cells that stay in memory too are worth only so many registers.
constexpr std::size_t max_mirrored_cells = 12;

struct Cell {
  Bytes bytes;
  bool is_pointer = false;
  bool is_blocked = false;
  bool is_observed = false;
  std::size_t loads = 0;
  std::size_t stores = 0;
  std::size_t weight = 0;
  VariableId variable = none;
  std::string name{};
};

class Promoter {
 public:
  Promoter(Module& module, Function& function)
      : module_(module),
        function_(function),
        builder_(module, function),
        points_to_(module, function) {}

  bool run() {
    const std::size_t before = count_accesses();
    find_cells();
    for (const Block& block : function_.blocks)
      for (const Value value : block.code) find_conflicts(function_[value]);
    if (!choose()) return false;
    for (BlockId block = 0; block < function_.block_count(); ++block) rewrite(block);
    build_ssa(module_, function_);
    remove_dead_code(function_);
    return count_accesses() < before;
  }

 private:
  using Key = std::tuple<ObjectId, std::int64_t, Word>;

  [[nodiscard]] std::size_t count_accesses() const {
    std::size_t count = 0;
    for (const Block& block : function_.blocks)
      for (const Value value : block.code) count += function_[value].width > 0 ? 1 : 0;
    return count;
  }

  [[nodiscard]] std::optional<Key> key_of(const Instruction& access) const {
    if (access.width == 0 || access.is_pinned) return std::nullopt;
    const std::optional<Pointer> at = known_pointer(function_, access.operands[0]);
    if (!at || at->offset + access.width > module_.objects[at->object].size) return std::nullopt;
    return Key{at->object, at->offset, access.width};
  }

  Cell* cell_of(const Instruction& access) {
    const std::optional<Key> key = key_of(access);
    return key ? &cells_.at(*key) : nullptr;
  }

  void find_cells() {
    const ControlFlow flow(function_);
    for (const Block& block : function_.blocks) {
      for (const Value value : block.code) {
        const Instruction& access = function_[value];
        const std::optional<Key> key = key_of(access);
        if (!key) continue;
        const auto [object, offset, width] = *key;
        Cell& cell = cells_.try_emplace(*key, Cell{{object, offset, offset + width}}).first->second;
        if (access.op != Op::peek) {
          cell.is_blocked |= cell.loads + cell.stores > 0 && cell.is_pointer != access.is_pointer;
          cell.is_pointer = access.is_pointer;
          ++(access.op == Op::store ? cell.stores : cell.loads);
        }
        if (access.op != Op::store) cell.weight += 1 + 8 * flow.depth(access.block);
        if (cell.name.empty()) cell.name = access.name;
      }
    }
  }

  template <typename Visit>
  void for_cells_in(const std::vector<Bytes>& ranges, const Visit& visit) {
    for (const Bytes& range : ranges) {
      const bool is_apart =
          !function_.is_called || module_.objects[range.object].kind == Object::local;
      const auto first =
          is_apart ? cells_.lower_bound({range.object, range.low - 3, 0}) : cells_.begin();
      const auto last = is_apart
                            ? cells_.lower_bound({range.object, std::max(range.low, range.high), 0})
                            : cells_.end();
      for (auto each = first; each != last; ++each)
        if (points_to_.may_overlap(range, each->second.bytes)) visit(each->second);
    }
  }

  void find_conflicts(const Instruction& instruction) {
    const Cell* own = cell_of(instruction);
    for_cells_in(points_to_.read_by(instruction),
                 [&](Cell& cell) { cell.is_observed |= &cell != own; });
    if (instruction.op == Op::store)
      for_cells_in(points_to_.written_by(instruction),
                   [&](Cell& cell) { cell.is_blocked |= &cell != own; });
  }

  bool choose() {
    std::vector<Cell*> mirrored;
    bool has_any = false;
    const auto promote = [&](Cell& cell) {
      cell.variable = builder_.new_variable(cell.name);
      has_any = true;
    };
    for (auto& [key, cell] : cells_) {
      const Object::Kind kind = module_.objects[cell.bytes.object].kind;
      if (cell.is_blocked || kind == Object::constant) continue;
      cell.is_observed |= kind != Object::local;
      if (!cell.is_observed)
        promote(cell);
      else if (!function_.is_specified &&
               (cell.weight > 1 || (cell.weight > 0 && (cell.stores > 0 || kind == Object::data))))
        mirrored.push_back(&cell);
    }
    std::ranges::stable_sort(mirrored, std::greater(), &Cell::weight);
    mirrored.resize(std::min(mirrored.size(), max_mirrored_cells));
    for (Cell* cell : mirrored) promote(*cell);
    return has_any;
  }

  void fetch(const Cell& cell) {
    if (cell.variable == none) return;
    const Value pointer = builder_.offset(builder_.address(cell.bytes.object), cell.bytes.low);
    const auto width = static_cast<Word>(cell.bytes.high - cell.bytes.low);
    builder_.set(cell.variable, builder_.add({.op = Op::load,
                                              .operands = {pointer},
                                              .width = width,
                                              .is_pointer = cell.is_pointer,
                                              .name = cell.name}));
  }

  void rewrite(BlockId block) {
    std::vector<Value> code = builder_.reopen(block);
    if (block == 0) {
      builder_.location = function_.location;
      const auto others = std::stable_partition(
          code.begin(), code.end(), [&](Value value) { return function_[value].is_pinned; });
      std::for_each(code.begin(), others, [&](Value value) { builder_.keep(value); });
      code.erase(code.begin(), others);
      for (const auto& [key, cell] : cells_)
        if (module_.objects[cell.bytes.object].kind != Object::local) fetch(cell);
    }
    std::vector<Bytes> stale;
    for (const Value value : code) {
      const Instruction& instruction = function_[value];
      // The results of a call must follow it directly.
      if (instruction.op != Op::result)
        for_cells_in(std::exchange(stale, {}), [&](const Cell& cell) { fetch(cell); });
      builder_.location = instruction.location;
      const Cell* cell = cell_of(instruction);
      if (cell == nullptr || cell->variable == none) {
        builder_.keep(value);
        if (instruction.op == Op::call || instruction.op == Op::host)
          stale = points_to_.written_by(instruction);
      } else if (instruction.op == Op::store) {
        builder_.set(cell->variable, instruction.operands[1]);
        if (cell->is_observed) builder_.keep(value);
      } else {
        const Value held = builder_.get(cell->variable);
        replace(function_, value,
                instruction.op == Op::peek
                    ? held
                    : builder_.shortened(held, instruction.width, instruction.is_signed));
      }
    }
  }

  Module& module_;
  Function& function_;
  Builder builder_;
  PointsTo points_to_;
  std::map<Key, Cell> cells_;
};

}  // namespace

bool promote_cells(Module& module, Function& function) { return Promoter(module, function).run(); }

}  // namespace fpcc::c
