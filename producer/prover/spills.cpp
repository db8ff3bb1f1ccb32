// Follows the words that a compiler keeps in its frame as if they were registers, so that no
// obligation has to reason about memory to learn what a reload gives. The lemmas are in
// spills.proof.
#include <algorithm>

#include "producer/prover/walker.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

Term cell_address(const Spills& spills, std::size_t cell) {
  return mul(number(1), add(spills.start, number(4 * static_cast<std::int64_t>(cell))));
}

Term claim_about(const Spills& spills) {
  Term list = call("nil", {constant("Z")});
  for (auto value = spills.values.rbegin(); value != spills.values.rend(); ++value)
    list = call("cons", {constant("Z"), *value, list});
  return call("spilled", {spills.memory, spills.start, list, number(0)});
}

// Proves that the cell holds its value, and that this is a word.
Term proof_about(const Spills& spills, std::size_t cell) {
  Term rest = spills.proof;
  for (; cell > 0; --cell) rest = second_of(rest);
  return first_of(rest);
}

}  // namespace

std::optional<std::size_t> spill_cell(const Spills& spills, const Instruction& instruction) {
  const bool is_word_access =
      instruction.opcode == Opcode::ldw || instruction.opcode == Opcode::stw;
  if (!is_word_access || !instruction.immediate || instruction.b != stack_register ||
      instruction.number < 0 || instruction.number / 4 >= std::ssize(spills.values))
    return std::nullopt;
  return instruction.number / 4;
}

Formula with_spill_slots(const Spills& spills, Formula formula) {
  for (std::size_t cell = 0; formula.kind == Formula::element && cell < spills.values.size();
       ++cell) {
    const auto depth = static_cast<std::int64_t>(spills.frame_size - 4 * cell);
    if (formula ==
        Formula{Formula::element,
                4,
                {{Formula::minus, 0, {{Formula::slot, stack_register}, {Formula::number, depth}}}}})
      return {Formula::slot, -1 - static_cast<std::int64_t>(cell)};
  }
  for (Formula& operand : formula.operands) operand = with_spill_slots(spills, std::move(operand));
  return formula;
}

Term Walker::open_spills(std::size_t from, std::size_t node, State state, const SpillArea& area) {
  Spills& spills = state.spills = {state.registers[stack_register], area.frame_size, state.memory,
                                   fresh_variable("spills")};
  for (std::size_t cell = 0; cell < area.words; ++cell)
    spills.values.push_back(read(state.memory, cell_address(spills, cell), number(4)));
  Term proof = constant("trivial");
  for (std::size_t cell = area.words; cell-- > 0;)
    proof = both(
        both(use("refl", 2), call("read_word_range", {state.memory, cell_address(spills, cell)})),
        proof);
  return let(spills.proof, proof, arrive(from, node, state), claim_about(spills));
}

Term Walker::follow_spills(std::size_t from, std::size_t node, State state) {
  const MemoryStep& step = *graph.step_to(state.memory);
  Spills& spills = state.spills;
  Term proof = nullptr;
  if (const std::optional<std::size_t> cell = spill_cell(spills, instruction_at(from))) {
    spills.values[*cell] = step.value;
    proof = use("spills_stored", 4,
                {spills.proof, state.memory, number(instruction_at(from).number), step.value,
                 step.proof, use("refl", 2)});
  } else {
    Term low = add(spills.start, number(0));
    Term high = add(low, number(4 * std::ssize(spills.values)));
    const std::string demand = "this must leave the spilled registers alone";
    Term apart = constant("trivial");
    for (auto range = step.ranges.rbegin(); range != step.ranges.rend(); ++range) {
      Term one =
          require(state, from, disjunction(le(high, range->low), le(range->high, low)), demand);
      apart = step.kind == MemoryStep::store ? one : both(one, apart);
    }
    const Terms arguments{step.proof, step.previous, low,
                          high,       apart,         call("kept_same", {step.previous, low, high})};
    proof = use("spills_kept", 4,
                {spills.proof, state.memory,
                 step.kind == MemoryStep::store ? use("store_keeps", 5, arguments)
                                                : use("call_keeps", 3, arguments)});
  }
  spills.memory = state.memory;
  spills.proof = fresh_variable("spills");
  return let(spills.proof, proof, arrive(from, node, state));
}

Term Walker::reload(std::size_t node, const State& state, std::size_t cell, Term loads) {
  Term value = state.spills.values[cell];
  return renamed(node, state, instruction_at(node).a, value,
                 use("reloaded", 3, {loads, value, first_of(proof_about(state.spills, cell))}));
}

// A cell that may differ is a ghost of the cut, and what the cells hold is always in its invariant.
void Walker::generalise_spills(Label& label) {
  Spills& spills = label.after.spills;
  if (spills.values.empty() || !label.changes_memory) return;
  Cut& cut = *label.cut;
  std::vector<std::size_t> named;
  for (std::size_t cell = 0; cell < spills.values.size(); ++cell) {
    Term& value = spills.values[cell];
    if (!cut.is_loop) value = label.arrivals[0].spills.values[cell];
    const auto differs = [&](const State& each) { return each.spills.values[cell] != value; };
    if (!label.stored_cells.contains(cell) && std::ranges::none_of(label.arrivals, differs) &&
        graph.is_visible(value, cut.outer))
      continue;
    Term anchor = anchor_of(value);
    value = cut.ghosts.emplace_back(
        cut.cells.emplace_back(graph.integer_variable(cut.inner, "spill" + std::to_string(cell))));
    anchors_[value] = anchor;
    named.push_back(cell);
  }
  spills.memory = label.after.memory;
  label.spills = graph.propose(&cut, claim_about(spills), Tier::paths);
  label.spills->is_used = true;
  spills.proof = label.spills->proof;
  for (const std::size_t cell : named)
    graph.define(cut.inner, spills.values[cell], second_of(proof_about(spills, cell)),
                 conjunction(le(number(0), spills.values[cell]),
                             le(spills.values[cell], number(0xffffffff))));
}

void Walker::record_spills(Label& label, std::size_t edge) {
  if (label.spills == nullptr) return;
  const Spills& arriving = label.arrivals[edge].spills;
  const Terms& values = label.after.spills.values;
  for (std::size_t cell = 0; cell < values.size(); ++cell)
    if (std::ranges::count(label.cut->cells, values[cell]) > 0)
      label.cut->edges[edge].values[values[cell]] = arriving.values[cell];
  label.spills->on_edges.push_back(
      graph.require({.point = label.arrivals[edge].point, .proof = arriving.proof}));
}

}  // namespace fpcc::prover
