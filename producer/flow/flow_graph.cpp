// Explores the code from an entry point, following code addresses to the jumps that use them.
#include "producer/flow/flow_graph.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <utility>

#include "consumer/error.hpp"
#include "machine/instruction.hpp"
#include "producer/flow/addresses.hpp"
#include "producer/flow/reducible.hpp"

namespace fpcc {
namespace {

constexpr std::size_t max_call_depth = 500;
constexpr std::size_t spare_nodes = 200'000;
constexpr std::size_t nodes_per_instruction = 4;

[[noreturn]] void refuse(const Program& program, std::int64_t offset, Failure failure,
                         const std::string& cause) {
  if (offset < 0 || offset >= std::ssize(program.lines))
    throw Error(failure, program.source_name + ": " + cause);
  const SourceLine& line = program.lines[static_cast<std::size_t>(offset)];
  throw Error(failure, program.source_name + ':' + std::to_string(line.number) + ": " + cause +
                           '\n' + line.text);
}

Holder register_holder(Word number) { return {.index = number}; }

class Explorer {
 public:
  Explorer(const Program& program, std::size_t max_nodes)
      : program_(program), code_(program.module.segments.front()), max_nodes_(max_nodes) {}

  FlowGraph explore(const Entry& entry) {
    const std::int64_t start = std::int64_t{entry.address} - code_.base;
    Addresses held;
    held.assign(register_holder(stack_register), {{Address::stack}});
    for (const Parameter& parameter : entry.signature.parameters)
      if (parameter.kind == Parameter::label)
        held.assign(register_holder(parameter.reg), code_at(start + parameter.detail.value, 0));
    reach(0, start, held);
    while (!pending_.empty()) {
      const std::size_t node = std::get<2>(*pending_.begin());
      pending_.erase(pending_.begin());
      visit(node);
      if (graph_.size() > max_nodes_) refuse_size(node);
    }
    return std::move(graph_);
  }

 private:
  // The calls in progress. Chain 0 has none.
  struct Chain {
    std::size_t caller = 0;
    std::int64_t site = 0;
    std::size_t depth = 0;
  };
  struct Point {
    std::size_t chain = 0;
    Addresses held{};
  };

  [[nodiscard]] bool in_code(std::int64_t offset) const {
    return offset >= 0 && offset < std::ssize(code_.words);
  }

  [[nodiscard]] std::vector<Address> code_at(std::int64_t offset, std::size_t chain) const {
    if (!in_code(offset)) return {};
    return {{Address::code, offset, chain}};
  }

  [[noreturn]] void refuse_size(std::size_t node) const {
    const std::size_t chain = points_[node].chain;
    refuse(program_, chain == 0 ? graph_[node].offset : chains_[chain].site, Failure::exhausted,
           "too many chains of calls: with a subroutine copied for each, there are more than " +
               std::to_string(max_nodes_) + " instructions to prove");
  }

  std::size_t called_from(std::size_t caller, std::int64_t site) {
    const auto [known, is_new] = chain_numbers_.try_emplace({caller, site}, chains_.size());
    if (!is_new) return known->second;
    for (std::size_t chain = caller; chain != 0; chain = chains_[chain].caller)
      if (chains_[chain].site == site)
        refuse(
            program_, site, Failure::rejected,
            "this call is recursive: declare what it calls with `.procedure`, and call it with r7");
    if (chains_[caller].depth == max_call_depth)
      refuse(program_, site, Failure::exhausted,
             "calls are nested more than " + std::to_string(max_call_depth) + " deep");
    chains_.push_back({caller, site, chains_[caller].depth + 1});
    return known->second;
  }

  void absorb(std::size_t node, const Addresses& held) {
    if (points_[node].held.absorb(held)) schedule(node);
  }

  // Callees come first and then the order of the code, so that a join is mostly visited once.
  void schedule(std::size_t node) {
    pending_.emplace(max_call_depth - chains_[points_[node].chain].depth, graph_[node].offset,
                     node);
  }

  std::size_t reach(std::size_t chain, std::int64_t offset, const Addresses& held) {
    const auto [known, is_new] = node_numbers_.try_emplace({chain, offset}, graph_.size());
    if (is_new) {
      graph_.push_back({.offset = offset});
      points_.push_back({chain, held});
      schedule(known->second);
    } else {
      absorb(known->second, held);
    }
    return known->second;
  }

  // An address has one edge, since the prover tells the edges apart by it.
  void jump_indirectly(std::size_t node, std::size_t chain, std::int64_t offset,
                       const Addresses& held) {
    for (const std::size_t next : graph_[node].successors)
      if (graph_[next].offset == offset) return absorb(next, held);
    const std::size_t next = reach(chain, offset, held);
    graph_[node].successors.push_back(next);
  }

  void visit(std::size_t node) {
    const std::int64_t offset = graph_[node].offset;
    if (!in_code(offset)) return;
    const Instruction instruction = decode(code_.words[static_cast<std::size_t>(offset)]);
    const Form form = operation(instruction.opcode).form;
    if (form == Form::illegal || instruction.opcode == Opcode::trap) return;

    auto [chain, held] = points_[node];
    if (form == Form::call && instruction.a == return_register &&
        procedure_at(program_, offset + instruction.number) != nullptr) {
      held.keep_only_frame();
      const std::size_t next = reach(chain, offset + 1, held);
      graph_[node].successors = {next};
      return;
    }
    const std::vector<Address> targets = held.in(register_holder(instruction.b));
    if (form == Form::call || form == Form::call_register) {
      chain = called_from(chain, offset);
      held.assign(register_holder(instruction.a), {{Address::link, offset + 1, chain}});
    } else if (form == Form::address) {
      held.assign(register_holder(instruction.a), code_at(offset + instruction.number, chain));
    } else {
      move_addresses(instruction, held);
    }

    if (form == Form::jump_register || form == Form::call_register) {
      for (const Address& target : targets) {
        if (target.kind == Address::stack) continue;
        if (form == Form::call_register) {
          jump_indirectly(node, chain, target.offset, held);
        } else if (target.kind == Address::code) {
          jump_indirectly(node, target.chain, target.offset, held);
        } else {
          Addresses after_return = held;
          after_return.forget_links(target.chain);
          jump_indirectly(node, chains_[target.chain].caller, target.offset, after_return);
        }
      }
      return;
    }
    std::vector<std::size_t> successors;
    if (form == Form::branch || form == Form::jump || form == Form::call)
      successors.push_back(reach(chain, offset + instruction.number, held));
    if (form != Form::jump && form != Form::call)
      successors.push_back(reach(chain, offset + 1, held));
    graph_[node].successors = std::move(successors);
  }

  // How far an addition or subtraction of an immediate moves its source.
  static std::optional<std::int64_t> displacement(const Instruction& instruction) {
    if (!instruction.immediate) return std::nullopt;
    switch (instruction.opcode) {
      case Opcode::add:
      case Opcode::addw:
      case Opcode::adds: return instruction.number;
      case Opcode::sub:
      case Opcode::subw:
      case Opcode::subs: return -instruction.number;
      default: return std::nullopt;
    }
  }

  static void move_addresses(const Instruction& instruction, Addresses& held) {
    const Operation& row = operation(instruction.opcode);
    const Holder first = register_holder(instruction.a);
    const Holder second = register_holder(instruction.b);
    const std::optional<std::int64_t> base = held.stack_offset_in(second);
    const bool in_frame = base && instruction.immediate && row.unit == 1;
    const Holder slot{.is_slot = true, .index = base.value_or(0) + instruction.number};
    const std::optional<std::int64_t> distance = displacement(instruction);

    if (row.form == Form::store) {
      if (!in_frame) return;
      held.clear_slots(slot.index, slot.index + row.width);
      if (row.width == 4) held.assign(slot, held.in(first));
    } else if (row.form == Form::load && in_frame && row.width == 4) {
      held.assign(first, held.in(slot));
    } else if (distance == 0) {
      held.assign(first, held.in(second));
    } else if (distance && base) {
      held.assign(first, {{Address::stack, *base + *distance}});
    } else if (registers_written(instruction) != 0) {
      held.assign(first, {});  // HOST writes r0, and its field is zero
    }
  }

  const Program& program_;
  const Segment& code_;
  std::size_t max_nodes_;
  FlowGraph graph_;
  std::vector<Point> points_;  // beside graph_
  std::vector<Chain> chains_{Chain{}};
  std::map<std::pair<std::size_t, std::int64_t>, std::size_t> chain_numbers_;
  std::map<std::pair<std::size_t, std::int64_t>, std::size_t> node_numbers_;
  std::set<std::tuple<std::size_t, std::int64_t, std::size_t>> pending_;
};

}  // namespace

FlowGraph build_flow_graph(const Program& program, const Entry& entry) {
  const std::size_t max_nodes =
      spare_nodes + nodes_per_instruction * program.module.segments.front().words.size();
  try {
    return make_reducible(Explorer(program, max_nodes).explore(entry), max_nodes);
  } catch (const TangledLoop& loop) {
    refuse(program, loop.offset, Failure::exhausted,
           "the loops here are entered at too many places to be unfolded; give each one way in");
  }
}

}  // namespace fpcc
