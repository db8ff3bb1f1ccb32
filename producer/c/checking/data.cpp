// Guesses an invariant of the static data: bounds on its scalars, and orders among them. Each guess
// is true at first. It is assumed when a function starts and after a call, and has to hold again
// before a call and at a return. A stop resets the data.
#include <algorithm>
#include <set>

#include "producer/c/checking/check.hpp"
#include "producer/c/ir/control_flow.hpp"
#include "producer/c/optimisation/passes.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_cells = 8;
constexpr std::size_t max_limits = 8;

struct Cell {
  Pointer at;
  Word width;
  bool operator==(const Cell&) const = default;
};

class DataGuesser {
 public:
  explicit DataGuesser(Module& module) : module_(module) {}

  void run() {
    for (const Function& function : module_.functions) find_cells(function);
    const std::size_t first = module_.conjectures.size();
    for (std::size_t i = 0; i < cells_.size(); ++i) guess_about(i);
    if (first == module_.conjectures.size()) return;
    for (Function& function : module_.functions)
      state_in(function, static_cast<std::uint32_t>(first));
  }

 private:
  [[nodiscard]] std::optional<Cell> cell_of(const Function& function,
                                            const Instruction& load) const {
    const std::optional<Pointer> at = load.op == Op::load && !load.is_signed
                                          ? known_pointer(function, load.operands[0])
                                          : std::nullopt;
    if (!at || module_.objects[at->object].kind != Object::data ||
        at->offset + load.width > module_.objects[at->object].size)
      return std::nullopt;
    return Cell{*at, load.width};
  }

  void note_limit(std::int64_t limit) {
    if (limit > 0 && limit < INT32_MAX && limits_.size() < max_limits) limits_.insert(limit);
  }

  // The cells that some obligation or test depends on, and the constants that they are held
  // against.
  void find_cells(const Function& function) {
    std::vector<Value> pending;
    for (const Block& block : function.blocks)
      for (const Value value : block.code)
        if (function[value].op == Op::require &&
            module_.demands[function[value].demand].kind < Demand::conjecture)
          pending.push_back(value);
    for (BlockId block = 0; block < function.block_count(); ++block)
      if (function[function.ending(block)].op == Op::branch)
        pending.push_back(function.ending(block));
    std::set<Value> seen;
    for (std::size_t i = 0; i < pending.size(); ++i) {
      const Instruction& instruction = function[pending[i]];
      if (!seen.insert(pending[i]).second) continue;
      const std::optional<Cell> cell = cell_of(function, instruction);
      if (cell && cells_.size() < max_cells && std::ranges::count(cells_, *cell) == 0)
        cells_.push_back(*cell);
      for (const Formula& part :
           instruction.op == Op::require ? conjuncts(instruction.claim) : std::vector<Formula>())
        if (part.kind == Formula::at_most && part.operands[1].kind == Formula::number)
          note_limit(part.operands[1].value);
      for (std::size_t k = 0; instruction.op == Op::branch && k < 2; ++k)
        note_limit(function.constant_of(instruction.operands[k]).value_or(0));
      if (instruction.op != Op::load)
        for_each_use(instruction, [&](Value use) { pending.push_back(use); });
    }
  }

  [[nodiscard]] std::int64_t initial(std::size_t i) const {
    return initial_value(module_, module_.objects[cells_[i].at.object],
                         static_cast<Word>(cells_[i].at.offset), cells_[i].width, false);
  }

  // Slot i is cell i.
  void guess_about(std::size_t i) {
    const auto guess = [&](const Formula& claim) {
      if (normalised(substituted(claim, [&](Value cell) { return number(initial(cell)); })) ==
          always())
        module_.conjectures.push_back({Conjecture::data, 0, normalised(claim)});
    };
    const auto slot = [](std::size_t cell) { return word(static_cast<std::int64_t>(cell)); };
    std::set<std::int64_t> bounds;
    for (const std::int64_t limit : limits_) bounds.insert({limit, limit + 1});
    for (const std::int64_t bound : bounds) {
      guess(at_most(slot(i), number(bound)));
      if (initial(i) > INT32_MAX) guess(at_most(extended(slot(i), 4), number(bound)));
    }
    if (initial(i) > INT32_MAX)
      guess(at_most(number(inference::as_signed(initial(i))), extended(slot(i), 4)));
    guess(at_most(number(1), slot(i)));
    for (std::size_t j = 0; j < cells_.size(); ++j)
      if (i != j) guess(at_most(slot(i), slot(j)));
  }

  void state(Builder& builder, Op op, std::uint32_t first) {
    std::vector<Value> held;
    for (const auto& [at, width] : cells_)
      held.push_back(
          builder.add({.op = Op::load,
                       .operands = {builder.offset(builder.address(at.object), at.offset)},
                       .width = width}));
    const std::uint32_t demand = module_.add({Demand::conjecture, builder.function.location});
    for (std::uint32_t i = first; i < module_.conjectures.size(); ++i)
      builder.append({.op = op,
                      .demand = demand,
                      .conjecture = i,
                      .claim = substituted(module_.conjectures[i].claim,
                                           [&](Value cell) { return word(held[cell]); })});
  }

  void state_in(Function& function, std::uint32_t first) {
    Builder builder(module_, function);
    builder.location = function.location;
    for (BlockId block = 0; block < function.block_count(); ++block) {
      bool is_unknown = block == 0;
      for (const Value value : builder.reopen(block)) {
        const Op op = function[value].op;
        if (op != Op::result && !function[value].is_pinned &&
            std::exchange(is_unknown, op == Op::call))
          state(builder, Op::assume, first);
        if (op == Op::call || op == Op::leave) state(builder, Op::require, first);
        builder.keep(value);
      }
    }
    promote_cells(module_, function);
    reuse_loads(module_, function);
    fold_values(module_, function);
    make_edges_simple(module_, function);
  }

  Module& module_;
  std::vector<Cell> cells_;
  std::set<std::int64_t> limits_;
};

}  // namespace

void add_data_conjectures(Module& module) { DataGuesser(module).run(); }

}  // namespace fpcc::c
