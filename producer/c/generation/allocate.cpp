// Register allocation by colouring, busiest values first, with phis coalesced.
//
// A value keeps one home for its whole life, so the machine-level proof sees it as unchanged too.
// The translator keeps only the busiest guest registers in host registers, so the busy values of
// all loops are packed into the same few.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "producer/c/generation/generate.hpp"

namespace fpcc::c {
namespace {

constexpr std::array<Home, 26> pool{9,  10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                    22, 23, 24, 25, 26, 27, 6,  5,  4,  3,  2,  1,  0};
constexpr std::uint32_t every_register = ~0U;
constexpr double turns_per_loop = 8;

// Values that share a home.
struct Web {
  std::set<Value> neighbours{};
  std::vector<Value> friends{};
  std::uint32_t forbidden = 0;
  Home preferred = none;
  double weight = 0;
  double writes = 0;
  double indexings = 0;  // uses as the base of an indexed address
  bool exists = false;
};

class Allocator {
 public:
  Allocator(const Module& module, const Function& function)
      : module_(module),
        function_(function),
        flow_(function),
        webs_(function.values.size()),
        leaders_(function.values.size()),
        live_out_(function.blocks.size()) {
    std::iota(leaders_.begin(), leaders_.end(), 0);
  }

  std::vector<Home> run() {
    find_live_values();
    for (BlockId block = 0; block < function_.block_count(); ++block) scan(block);
    coalesce();
    return colour();
  }

 private:
  [[nodiscard]] double frequency(BlockId block) const {
    return std::pow(turns_per_loop, std::min<std::size_t>(flow_.depth(block), 12));
  }
  [[nodiscard]] bool needs_home(Value value) const {
    return !function_[value].floats() && function_[value].op != Op::call &&
           function_[value].op != Op::host;
  }

  void find_live_values() {
    std::vector<std::pair<BlockId, Value>> pending;
    const auto live_into = [&](BlockId block, Value value) {
      if (function_[value].block == block) return;
      for (const BlockId source : function_.blocks[block].predecessors)
        pending.emplace_back(source, value);
    };
    for (BlockId block = 0; block < function_.block_count(); ++block) {
      for (const Value value : function_.blocks[block].code) {
        std::size_t edge = 0;
        for_each_use(function_[value], [&](Value use) {
          if (function_[value].op == Op::phi && needs_home(use))
            pending.emplace_back(function_.blocks[block].predecessors[edge], use);
          if (function_[value].op != Op::phi && needs_home(use)) live_into(block, use);
          ++edge;
        });
      }
    }
    while (!pending.empty()) {
      const auto [block, value] = pending.back();
      pending.pop_back();
      if (live_out_[block].insert(value).second) live_into(block, value);
    }
  }

  void note_call(const Instruction& call, const std::set<Value>& live) {
    std::uint32_t changed = call.op == Op::call ? every_register : 1;
    const std::vector<Parameter>& parameters = module_.callee_of(call).parameters;
    for (std::size_t i = 0; i < call.operands.size(); ++i) {
      changed |= 1U << parameters[i].reg;
      prefer(call.operands[i], parameters[i].reg);
    }
    for (const Value across : live) webs_[across].forbidden |= changed;
  }

  void prefer(Value value, Home home) {
    if (webs_[value].preferred == none) webs_[value].preferred = home;
  }

  void note_preferences(Value value, const Instruction& instruction) {
    const auto index = static_cast<std::size_t>(instruction.number);
    const std::vector<Value>& operands = instruction.operands;
    if (instruction.op == Op::result)
      webs_[value].preferred =
          (operands.empty() ? function_.signature.parameters
                            : module_.callee_of(function_[operands[0]]).results)[index]
              .reg;
    for (std::size_t i = 0; instruction.op == Op::leave && i < operands.size(); ++i)
      prefer(operands[i], function_.signature.results[i].reg);
    if ((instruction.op == Op::load && operands.size() == 2) ||
        (instruction.op == Op::store && operands.size() == 3))
      webs_[operands[0]].indexings += frequency(instruction.block);
    // The host's instructions overwrite their first operand.
    if (instruction.op == Op::compute && needs_home(operands[0])) {
      webs_[value].friends.push_back(operands[0]);
      webs_[operands[0]].friends.push_back(value);
    }
  }

  // Phis, and the results of a call, are each written all at once.
  void scan(BlockId block) {
    std::set<Value> live = std::move(live_out_[block]);
    const std::vector<Value>& code = function_.blocks[block].code;
    for (auto value = code.rbegin(); value != code.rend(); ++value) {
      const Instruction& instruction = function_[*value];
      const bool is_written = instruction.op <= Op::load || instruction.op == Op::result;
      live.erase(*value);
      if (is_written) {
        Web& web = webs_[*value];
        web.exists = true;
        web.weight += web.writes = frequency(block);
        web.neighbours.insert(live.begin(), live.end());
        for (const Value other : live) webs_[other].neighbours.insert(*value);
      }
      note_preferences(*value, instruction);
      if (instruction.op == Op::call || instruction.op == Op::host) note_call(instruction, live);
      if (instruction.op == Op::phi) continue;
      for_each_use(instruction, [&](Value use) {
        if (!needs_home(use)) return;
        live.insert(use);
        if (instruction.op != Op::hint) webs_[use].weight += frequency(block);
      });
    }
  }

  Value leader(Value value) {
    while (leaders_[value] != value) value = leaders_[value] = leaders_[leaders_[value]];
    return value;
  }

  void merge(Value kept, Value absorbed) {
    Web& web = webs_[kept];
    Web other = std::exchange(webs_[absorbed], {});
    leaders_[absorbed] = kept;
    for (const Value neighbour : other.neighbours) {
      webs_[neighbour].neighbours.erase(absorbed);
      webs_[neighbour].neighbours.insert(kept);
    }
    web.neighbours.merge(other.neighbours);
    web.friends.insert(web.friends.end(), other.friends.begin(), other.friends.end());
    web.forbidden |= other.forbidden;
    web.weight += other.weight;
    web.writes += other.writes;
    web.indexings += other.indexings;
    prefer(kept, other.preferred);
  }

  void coalesce() {
    std::vector<std::tuple<double, Value, Value>> moves;
    for (BlockId block = 0; block < function_.block_count(); ++block)
      for (const Value phi : phis_of(function_, block))
        for (std::size_t edge = 0; edge < function_[phi].operands.size(); ++edge)
          moves.emplace_back(-frequency(function_.blocks[block].predecessors[edge]), phi,
                             function_[phi].operands[edge]);
    std::ranges::sort(moves);
    for (const auto& [cost, phi, operand] : moves) {
      const Value a = leader(phi);
      const Value b = leader(operand);
      // A value that must live in the frame should not drag another there.
      const bool is_alike =
          (webs_[a].forbidden == every_register) == (webs_[b].forbidden == every_register);
      if (needs_home(operand) && a != b && is_alike && !webs_[a].neighbours.contains(b))
        merge(a, b);
    }
  }

  Home choose(const Web& web, const std::vector<Home>& homes) {
    std::set<Home> taken;
    for (const Value neighbour : web.neighbours) taken.insert(homes[neighbour]);
    const auto is_free = [&](Home home) {
      return home < register_count && (web.forbidden >> home & 1) == 0 && !taken.contains(home);
    };
    if (is_free(web.preferred) && std::ranges::count(pool, web.preferred) > 0 &&
        (web.writes <= turns_per_loop || web.indexings > 0))
      return web.preferred;
    // The translator keeps a host pointer beside a base, and has to renew it at each write.
    if (web.indexings > web.writes) {
      const auto found = std::find_if(pool.rbegin() + return_register, pool.rend(), is_free);
      if (found != pool.rend()) return *found;
    }
    for (const Value other : web.friends)
      if (const Web& theirs = webs_[leader(other)]; is_free(homes[leader(other)]) &&
                                                    theirs.indexings <= theirs.writes &&
                                                    theirs.writes * turns_per_loop > web.writes)
        return homes[leader(other)];
    if (const auto* found = std::ranges::find_if(pool, is_free); found != pool.end()) return *found;
    Home slot = register_count;
    while (taken.contains(slot)) ++slot;
    return slot;
  }

  std::vector<Home> colour() {
    std::vector<Value> order;
    for (Value value = 0; value < webs_.size(); ++value)
      if (webs_[value].exists) order.push_back(value);
    std::ranges::stable_sort(order, std::greater(),
                             [&](Value value) { return webs_[value].weight; });
    std::vector<Home> homes(webs_.size(), none);
    for (const Value value : order) homes[value] = choose(webs_[value], homes);
    for (Value value = 0; value < homes.size(); ++value) homes[value] = homes[leader(value)];
    return homes;
  }

  const Module& module_;
  const Function& function_;
  ControlFlow flow_;
  std::vector<Web> webs_;
  std::vector<Value> leaders_;
  std::vector<std::set<Value>> live_out_;
};

}  // namespace

std::vector<Home> allocate_registers(const Module& module, const Function& function) {
  return Allocator(module, function).run();
}

}  // namespace fpcc::c
