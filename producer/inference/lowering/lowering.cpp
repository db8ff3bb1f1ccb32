// Groups the nodes of a flow graph into blocks, and gives each instruction its statements.
#include "producer/inference/lowering/lowering.hpp"

#include <set>

#include "producer/inference/formulas.hpp"
#include "producer/inference/lowering/accesses.hpp"
#include "producer/inference/lowering/contracts.hpp"

namespace fpcc::inference {
namespace {

Operand in_register(Word reg) { return Operand::of(current_variable(reg)); }

// For a signature's formulas, with the given variables as the registers at the call.
Naming call_naming(Variable (*at_call)(Word)) {
  return {[at_call](std::int64_t slot) -> std::optional<Variable> {
    if (slot < 0 || slot >= 2 * result_slots) return std::nullopt;
    return (slot < result_slots ? at_call
                                : current_variable)(static_cast<Word>(slot % result_slots));
  }};
}

class Lowering {
 public:
  Lowering(const Program& program, const Entry& entry, const FlowGraph& graph)
      : program_(program),
        signature_(entry.signature),
        graph_(graph),
        is_called_(is_called(program, entry)),
        routine_(lowered_.routine),
        contracts_(routine_),
        accesses_(program, entry, lowered_) {
    find_blocks();
    follow_pointers();
    name_variables();
    contracts_.state_precondition(program, entry, routine_.blocks[0].statements);
    for (std::size_t block = 1; block < routine_.blocks.size(); ++block) lower_block(block);
  }

  Lowered take() { return std::move(lowered_); }

 private:
  [[nodiscard]] Instruction instruction_at(std::size_t node) const {
    const std::vector<Word>& code = program_.module.segments.front().words;
    const auto offset = static_cast<std::size_t>(graph_[node].offset);
    return offset < code.size() ? decode(code[offset]) : Instruction{};
  }

  void find_blocks() {
    block_of_.resize(graph_.size());
    routine_.blocks.push_back({.edges = {{1}}});
    members_.emplace_back();
    lowered_.nodes.push_back(0);
    for (std::size_t node = 0; node < graph_.size(); ++node) {
      const std::vector<std::size_t>& before = graph_[node].predecessors;
      if (node != 0 && before.size() == 1 && graph_[before[0]].successors.size() == 1) {
        block_of_[node] = block_of_[before[0]];
      } else {
        block_of_[node] = routine_.blocks.size();
        routine_.blocks.push_back({.dominator = node == 0 ? 0 : block_of_[graph_[node].dominator]});
        members_.emplace_back();
        lowered_.nodes.push_back(node);
      }
      members_[block_of_[node]].push_back(node);
    }
  }

  // Calls `visit` for each node of a block with the pointers before it, and gives those after.
  template <typename Visit>
  Pointers walk(std::size_t block, const Visit& visit) {
    Pointers pointers = pointers_.at(block);
    for (const std::size_t node : members_[block]) {
      const Instruction instruction = instruction_at(node);
      visit(node, instruction, pointers);
      pointers.step(instruction, graph_[node].offset, program_);
    }
    return pointers;
  }

  void follow_pointers() {
    pointers_.emplace(1, signature_);
    for (std::set<std::size_t> pending{1}; !pending.empty();) {
      const std::size_t block = *pending.begin();
      pending.erase(pending.begin());
      const Pointers after = walk(block, [](auto&&...) {});
      for (const std::size_t next : graph_[members_[block].back()].successors) {
        const auto [place, is_new] = pointers_.try_emplace(block_of_[next], after);
        if (is_new || place->second.absorb(after)) pending.insert(block_of_[next]);
      }
    }
  }

  void name_variables() {
    routine_.memory = memory_variable;
    routine_.variable_count = memory_variable + 1;
    lowered_.meanings[base_variable] = reading_formula(base_slot);
    for (Word reg = 0; reg < register_count; ++reg) {
      lowered_.meanings[entry_variable(reg)] = reading_formula(reg);
      lowered_.meanings[current_variable(reg)] = reading_formula(current_slots + reg);
    }
    for (std::size_t block = 1; block < routine_.blocks.size(); ++block) {
      walk(block, [&](std::size_t, const Instruction& instruction, const Pointers& pointers) {
        const Operation& row = operation(instruction.opcode);
        if (row.form == Form::load && row.width == 4)
          accesses_.add_cell(pointers.address(instruction));
      });
    }
    for (const Parameter& parameter : signature_.parameters)
      if (parameter.kind == Parameter::buffer)
        accesses_.add_buffer(parameter.reg, contracts_.end_of(parameter, entry_naming()));
    // A value's type depends on how much has been allocated.
    if (has_types(signature_))
      routine_.always_observed = {entry_variable(allocation_register),
                                  current_variable(allocation_register)};
  }

  void emit(Statement statement) { statements_->push_back(std::move(statement)); }

  // How far a register has risen since the entry.
  static Linear rise_of(Word reg) {
    return Linear::of(current_variable(reg)) - Linear::of(entry_variable(reg));
  }

  void lower_arguments(const Signature& callee, const Pointers& pointers) {
    const Naming naming = call_naming(current_variable);
    contracts_.demand(contracts_.renamed(callee.precondition, naming), *statements_);
    for (const Parameter& parameter : callee.parameters) {
      contracts_.demand_value(parameter, *statements_);
      if (parameter.kind != Parameter::buffer) continue;
      contracts_.demand(contracts_.renamed(parameter.detail, naming), *statements_);
      const Linear first = Linear::of(current_variable(parameter.reg));
      const Linear end = contracts_.end_of(parameter, naming).value_or(first + word_modulus);
      Pointer pointer = pointers.in(parameter.reg);
      pointer.anchor = Pointer::unknown;
      accesses_.need(pointer, first, end, *statements_);
      if (parameter.is_writable) accesses_.clobber(pointer, first, end, *statements_);
    }
  }

  void lower_call(const Signature& callee, bool is_host, const Pointers& pointers) {
    lower_arguments(callee, pointers);
    if (!is_host) {
      emit(Need{Number{stack_floor} + callee.stack - Linear::of(current_variable(stack_register))});
      emit(Need{rise_of(stack_register)});
      emit(Need{-rise_of(allocation_register)});
      Accesses::clobber_for_call(*statements_);
    }
    for (Word reg = 0; reg < register_count; ++reg) {
      emit(Copy{saved_variable(reg), in_register(reg)});
      if (is_host ? reg != 0 : reg == stack_register) continue;
      const auto result = std::ranges::find(callee.results, reg, &Parameter::reg);
      emit(Choose{current_variable(reg),
                  result == callee.results.end() ? unsigned_words : declared_range(*result)});
    }
    if (!is_host)
      emit(Assume{binary(Formula::at_most, reading_formula(saved_variable(allocation_register)),
                         reading_formula(current_variable(allocation_register)))});
    emit(Assume{contracts_.renamed(callee.postcondition, call_naming(saved_variable))});
  }

  void lower_return() {
    emit(Observe{entry_variable(return_register)});
    if (is_called_) {
      emit(Need{rise_of(stack_register)});
      emit(Need{-rise_of(allocation_register)});
    }
    for (const Parameter& result : signature_.results)
      contracts_.demand_value(result, *statements_);
    contracts_.demand(contracts_.renamed(signature_.postcondition, call_naming(entry_variable)),
                      *statements_);
  }

  void lower_hints(const std::vector<Assertion>& hints, const Pointers& pointers) {
    const auto of_slot = [](std::int64_t slot) -> std::optional<Variable> {
      if (slot == base_slot) return base_variable;
      if (slot < current_slots || slot > base_slot) return entry_naming().of_slot(slot);
      return current_variable(static_cast<Word>(slot - current_slots));
    };
    const auto of_word = [&](const Linear& address) -> std::optional<Variable> {
      const Pointer& frame = pointers.in(stack_register);
      if (address.is_parallel_to(Linear::of(entry_variable(stack_register))))
        return accesses_.stack_cell(address.constant());
      if (address.is_parallel_to(Linear::of(current_variable(stack_register))) &&
          frame.anchor == Pointer::stack)
        return accesses_.stack_cell(frame.offset + address.constant());
      return std::nullopt;
    };
    for (const Assertion& hint : hints) {
      Formula claim = contracts_.renamed(hint.claim, {of_slot, of_word});
      contracts_.demand(claim, *statements_);
      if (!hint.shape && !hint.is_guess) emit(Assume{std::move(claim)});
    }
  }

  void lower_compute(const Instruction& instruction) {
    const Variable target = current_variable(instruction.a);
    const bool adds = instruction.opcode == Opcode::add || instruction.opcode == Opcode::addw;
    if (adds && instruction.immediate && instruction.number == 0)
      return emit(Copy{target, in_register(instruction.b)});
    emit(Compute{
        target, instruction.opcode, in_register(instruction.b),
        instruction.immediate ? Operand::number(instruction.number) : in_register(instruction.c)});
  }

  void lower_instruction(std::size_t node, const Instruction& instruction,
                         const Pointers& pointers) {
    const Number offset = graph_[node].offset;
    if (const Signature* callee = callee_of(instruction, offset, program_))
      return lower_call(*callee, instruction.opcode == Opcode::host, pointers);
    const Variable target = current_variable(instruction.a);
    const auto take_address = [&](Number distance) {
      emit(Compute{target, Opcode::addw, Operand::of(base_variable),
                   Operand::number(offset + distance)});
    };
    switch (operation(instruction.opcode).form) {
      case Form::compute: return lower_compute(instruction);
      case Form::constant: return emit(Copy{target, Operand::number(instruction.number)});
      case Form::address: return take_address(instruction.number);
      case Form::call: return take_address(1);
      case Form::load:
      case Form::store:
        return accesses_.lower(instruction, pointers.address(instruction), *statements_);
      case Form::call_register:
        emit(Observe{current_variable(instruction.b)});
        emit(Observe{base_variable});
        return take_address(1);
      case Form::jump_register:
        emit(Observe{current_variable(instruction.b)});
        return graph_[node].successors.empty() ? lower_return() : emit(Observe{base_variable});
      default: return;
    }
  }

  void lower_block(std::size_t index) {
    Block& block = routine_.blocks[index];
    statements_ = &block.statements;
    walk(index, [&](std::size_t node, const Instruction& instruction, const Pointers& pointers) {
      const auto hints = program_.hints.find(static_cast<Word>(graph_[node].offset));
      if (hints != program_.hints.end()) lower_hints(hints->second, pointers);
      lower_instruction(node, instruction, pointers);
    });
    const std::size_t last = members_[index].back();
    for (const std::size_t next : graph_[last].successors) block.edges.push_back({block_of_[next]});
    const Instruction branch = instruction_at(last);
    if (operation(branch.opcode).form != Form::branch || block.edges.size() != 2) return;
    const int test = static_cast<int>(branch.opcode) - static_cast<int>(Opcode::beq);
    const Guard taken{static_cast<Guard::Test>(test), in_register(branch.a),
                      branch.immediate ? Operand::number(branch.b) : in_register(branch.b)};
    block.edges[0].guard = taken;
    block.edges[1].guard = taken.negated();
  }

  const Program& program_;
  const Signature& signature_;
  const FlowGraph& graph_;
  bool is_called_;
  Lowered lowered_;
  Routine& routine_;
  Contracts contracts_;
  Accesses accesses_;

  std::vector<std::size_t> block_of_;              // by node
  std::vector<std::vector<std::size_t>> members_;  // by block
  std::map<std::size_t, Pointers> pointers_;       // before each block
  std::vector<Statement>* statements_ = nullptr;
};

}  // namespace

Formula Lowered::in_slots(Formula over_variables) const {
  if (over_variables.kind == Formula::slot)
    return meanings.at(static_cast<Variable>(over_variables.value));
  for (Formula& operand : over_variables.operands) operand = in_slots(std::move(operand));
  return over_variables;
}

Lowered lower(const Program& program, const Entry& entry, const FlowGraph& graph) {
  return Lowering(program, entry, graph).take();
}

}  // namespace fpcc::inference
