#include "producer/report/routines.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace fpcc::report {
namespace {

// These keep each picture small enough to lay out quickly and to read.
constexpr Address longest_block = 1000;
constexpr Address most_instructions = 2000;
constexpr std::size_t most_blocks = 200;
constexpr std::size_t most_computed_exits = 32;

class Divider {
 public:
  Divider(const AnnotatedCode& code, std::size_t most) : code_(code) {
    for (const Segment& segment : code.module().segments) {
      if (segment.region != Region::code) continue;
      starts_.insert(segment.base);
      for (Address at = segment.base; at < segment.base + std::ssize(segment.words); ++at)
        if (addresses_.size() < most) addresses_.push_back(at);
    }
    for (const auto& [address, procedure] : code.procedures()) starts_.insert(address);
    for (const Entry& entry : code.module().entries) {
      starts_.insert(entry.address);
      for (const Parameter& parameter : entry.signature.parameters)
        if (parameter.kind == Parameter::label)
          given_[parameter.reg].insert(Address{entry.address} +
                                       static_cast<std::int32_t>(parameter.detail.value));
    }
    for (const Address at : addresses_)
      if (const Instruction each = instruction_at(at);
          each.opcode == Opcode::adr && code.word_at(at + each.number))
        given_[each.a].insert(at + each.number);
  }

  std::vector<Routine> run() {
    std::set<Address> leaders;
    for (const Address at : addresses_) {
      const std::optional<Block> ending = ending_at(at);
      if (!ending) continue;
      leaders.insert(at + 1);
      for (const Exit& exit : ending->exits) leaders.insert(exit.to);
      if (ending->callee) starts_.insert(*ending->callee);
    }
    std::vector<Block> blocks;
    for (const Address at : addresses_) {
      if (starts_.contains(at)) finish(std::exchange(blocks, {}));
      if (blocks.empty() || leaders.contains(at) || at - blocks.back().first == longest_block)
        blocks.push_back({at, at});
      blocks.back().last = at;
    }
    finish(std::move(blocks));
    return std::move(routines_);
  }

 private:
  [[nodiscard]] Instruction instruction_at(Address at) const {
    return decode(code_.word_at(at).value_or(0));
  }

  // With no outline, the guess is any code address that the register is given anywhere.
  std::set<Address> computed_targets(Address at, Word r) {
    const std::vector<Address> noted = code_.noted_jumps(at);
    std::set<Address> targets;
    const auto take = [&](const auto& all) {
      for (auto each = all.begin(); each != all.end() && targets.size() < most_computed_exits;
           ++each)
        targets.insert(*each);
    };
    code_.points_at(at).empty() && r != return_register ? take(given_[r]) : take(noted);
    return targets;
  }

  // A block of this instruction alone, if it is one that ends a block.
  std::optional<Block> ending_at(Address at) {
    const Instruction instruction = instruction_at(at);
    const Address target = at + instruction.number;
    Block block{at, at};
    switch (operation(instruction.opcode).form) {
      case Form::illegal: break;
      case Form::branch: block.exits = {{Exit::not_taken, at + 1}, {Exit::taken, target}}; break;
      case Form::jump: block.exits = {{Exit::onward, target}}; break;
      case Form::call: return Block{at, at, {{Exit::onward, at + 1}}, target};
      case Form::numbered:
        if (instruction.opcode == Opcode::host) block.exits = {{Exit::onward, at + 1}};
        break;
      case Form::call_register:
        block.exits = {{Exit::onward, at + 1}};
        if (const auto targets = computed_targets(at, instruction.b); targets.size() == 1)
          block.callee = *targets.begin();
        break;
      case Form::jump_register:
        for (const Address to : computed_targets(at, instruction.b))
          block.exits.push_back({Exit::computed, to});
        break;
      default: return std::nullopt;
    }
    return block;
  }

  // Depth first: an exit to a block that is still open closes a loop.
  static void find_loops(std::vector<Block>& blocks) {
    enum Mark : std::uint8_t { unseen, open, closed };
    std::vector<Mark> marks(blocks.size(), unseen);
    std::vector<std::pair<std::size_t, std::size_t>> stack;  // a block, and its next exit
    for (std::size_t root = 0; root < blocks.size(); ++root) {
      if (marks[root] == unseen) stack.emplace_back(root, 0);
      while (!stack.empty()) {
        const auto [from, next] = stack.back();
        ++stack.back().second;
        marks[from] = next < blocks[from].exits.size() ? open : closed;
        if (marks[from] == closed) {
          stack.pop_back();
          continue;
        }
        Exit& exit = blocks[from].exits[next];
        const auto target = std::ranges::lower_bound(blocks, exit.to, {}, &Block::first);
        if (target == blocks.end() || target->first != exit.to) continue;
        const auto to = static_cast<std::size_t>(target - blocks.begin());
        if (marks[to] == unseen) stack.emplace_back(to, 0);
        if (marks[to] == open) exit.is_back = target->is_loop_head = true;
      }
    }
  }

  void finish(std::vector<Block> blocks) {
    if (blocks.empty()) return;
    for (Block& block : blocks) {
      const Address first = block.first;
      block =
          ending_at(block.last).value_or(Block{0, block.last, {{Exit::onward, block.last + 1}}});
      block.first = first;
    }
    find_loops(blocks);
    const std::string name = code_.name_of(blocks[0].first);
    const std::size_t earlier = routines_.size();
    for (Block& block : blocks) {
      if (routines_.size() == earlier || routines_.back().blocks.size() == most_blocks ||
          block.last - routines_.back().blocks[0].first >= most_instructions)
        routines_.push_back({name, {}});
      routines_.back().blocks.push_back(std::move(block));
    }
    const std::size_t parts = routines_.size() - earlier;
    for (std::size_t i = 0; parts > 1 && i < parts; ++i)
      routines_[earlier + i].name +=
          ", part " + std::to_string(i + 1) + " of " + std::to_string(parts);
  }

  const AnnotatedCode& code_;
  std::vector<Address> addresses_;
  std::set<Address> starts_;
  std::map<Word, std::set<Address>> given_;  // by register
  std::vector<Routine> routines_;
};

}  // namespace

std::vector<Routine> routines_of(const AnnotatedCode& code, std::size_t most) {
  return Divider(code, most).run();
}

}  // namespace fpcc::report
