#include "producer/prover/walker.hpp"

#include <algorithm>

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

Walker::Walker(const Program& source, const std::vector<Procedure>& procedures,
               const Procedure& walked, const Grants& grants, const lemmas::Lemmas& lemmas)
    : program(source),
      procedure(walked),
      flow(build_flow_graph(program, *procedure.entry)),
      activation(graph, layout_of(program.module), procedure, grants),
      procedures_(procedures),
      lemmas_(lemmas),
      grants_(grants),
      guesses_(program.needs_inference || grants.is_total
                   ? infer_invariants(program, *procedure.entry, flow)
                   : Guesses()),
      joins_(flow.size()),
      is_join_(flow.size()) {
  graph.lemmas = lemmas.known();
  for (std::size_t node = 1; node < flow.size(); ++node) {
    is_join_[node] = std::ranges::count_if(flow[node].predecessors,
                                           [&](std::size_t from) { return from < node; }) > 1;
    if (is_join_[node]) joins_[flow[node].dominator].push_back(node);
  }
  for (const Procedure& each : procedures)
    for (const auto* list : {&each.entry->signature.parameters, &each.entry->signature.results})
      for (const Parameter& parameter : *list)
        if (parameter.kind == Parameter::structured) types_.declare(parameter.detail);
  for (const auto& [offset, hints] : program.hints)
    for (const Assertion& hint : hints)
      if (hint.shape) types_.declare(*hint.shape);
  const auto touches_words = [&](const FlowNode& node) {
    return instruction_at(static_cast<std::size_t>(&node - flow.data())).opcode == Opcode::ld;
  };
  if (std::ranges::any_of(flow, touches_words))
    for (const auto& [name, type] : program.types) types_.declare(type.formula);
  note_types(procedure.entry->signature.parameters, activation.registers);
  for (const auto* permissions : {&activation.readable, &activation.writable})
    for (const Permission& permission : *permissions)
      anchors_[permission.anchor] = permission.anchor;
}

Term Walker::walk() {
  State state{.memory = activation.memory,
              .point = graph.root(),
              .index = &indices_.emplace_back(Index{activation.steps})};
  for (std::size_t r = 0; r < register_count; ++r)
    state.registers[r] = register_of(activation.registers, static_cast<std::int64_t>(r));
  return activation.close(skeleton, enter(0, 0, state));
}

Term Walker::arrive(std::size_t from, std::size_t node, const State& state) {
  if (state.spills.values.empty()) {
    const auto area = program.spills.find(static_cast<Word>(flow[from].offset));
    if (area != program.spills.end()) return open_spills(from, node, state, area->second);
  } else if (state.spills.memory != state.memory) {
    return follow_spills(from, node, state);
  }
  if (node <= from) return jump(from, loop_labels_.at(node), state, true);
  State rested = state;
  rested.has_ticked = false;
  if (is_join_[node]) return jump(from, join_labels_.at(node), state, false);
  return weakened(state, state.index, false, enter(from, node, rested));
}

Term Walker::enter(std::size_t from, std::size_t node, const State& state) {
  if (flow[node].is_loop_head) return loop(from, node, state);
  if (is_code(node)) return is_join_[node] ? with_joins(node, state) : with_hints(node, state);
  return require(state, from, std::vector<Route>{},
                 "control must not leave the code, as it does after this instruction");
}

// Away from a cut, a hint is proved on the spot and then known.
Term Walker::with_hints(std::size_t node, State state) {
  cite(node, state);
  std::vector<std::array<Term, 3>> lemmas;
  for (const Assertion& hint : hints_at(node)) {
    if (hint.is_guess) continue;
    Term claim = claim_of(hint, state);
    Term proof = skeleton.proof_of(
        graph.require({state.point,
                       {{claim}},
                       {hint.source, "the assertion must hold", values_in(hint.claim, state)}}));
    lemmas.push_back({fresh_variable("hint"), proof, claim});
    state.point = graph.below(state.point);
    graph.assume(state.point, lemmas.back()[0], claim);
    for (Fact* fact : state.point->facts) fact->given = hint.source;
  }
  Term body = with_joins(node, state);
  for (auto each = lemmas.rbegin(); each != lemmas.rend(); ++each)
    body = skeleton.optional_let((*each)[0], (*each)[1], body, (*each)[2]);
  return body;
}

// A later join is introduced outside an earlier one, whose code may jump to it.
Term Walker::with_joins(std::size_t node, State state) {
  if (is_join_[node] || flow[node].is_loop_head) cite(node, state);
  for (auto [mark, end] = program.marks.equal_range(static_cast<Word>(flow[node].offset));
       mark != end; ++mark)
    state.marks[mark->second] = state.memory;
  visits.push_back({node, state});
  for (const std::size_t join : joins_[node]) {
    join_labels_[join].cut = graph.cut(state.point, false);
    join_labels_[join].before = state;
  }
  Term proof = execute(node, state);
  for (const std::size_t join : joins_[node]) {
    Label& label = join_labels_.at(join);
    Term body = join_body(join, label);
    proof = use("join", 5, {spec(join, label), lambda(label.hypothesis, proof), body});
  }
  return proof;
}

Term Walker::at_most(const Index* index, const Index* outer) {
  Terms parts{number(1)};
  for (; index != outer; index = index->outer)
    parts.insert(parts.end(), {number(1), index->at_most_outer});
  return linear(parts);
}

// What is safe for more steps is safe for fewer.
Term Walker::weakened(const State& state, const Index* to, bool has_ticked, Term proof) {
  if (state.index == to && state.has_ticked == has_ticked) return proof;
  return use("weaken", 5,
             {has_ticked ? sub(to->steps, number(1)) : to->steps, at_most(state.index, to), proof});
}

Term Walker::require(const State& state, std::size_t node, std::vector<Route> routes,
                     const std::string& demand, const NamedValues& shown) {
  return skeleton.proof_of(
      graph.require({state.point, std::move(routes), {source_of(node), demand, shown}}));
}

Term Walker::require(const State& state, std::size_t node, Term claim, const std::string& demand) {
  return require(state, node, {{claim}}, demand);
}

void Walker::note_types(const std::vector<Parameter>& parameters, Term registers) {
  types_.set_fresh(register_of(registers, allocation_register));
  for (const Parameter& parameter : parameters)
    if (parameter.kind == Parameter::structured)
      types_.set(register_of(registers, parameter.reg), {parameter.detail});
}

void Walker::cite(std::size_t node, State& state) {
  const auto found = program.citations.find(static_cast<Word>(flow[node].offset));
  if (found == program.citations.end()) return;
  state.point = graph.below(state.point);
  for (const Citation& citation : found->second) {
    const auto [proof, claim] =
        lemmas_.cite(citation, slots_at(state), state.memory, activation.memory);
    graph.assume(state.point, proof, claim);
  }
}

SlotValues Walker::slots_at(const State& state) const {
  return [this, &state](std::int64_t slot) {
    if (slot < 0) return state.spills.values.at(static_cast<std::size_t>(-1 - slot));
    if (slot == base_slot) return activation.base;
    if (slot >= first_mark) return state.marks.contains(slot) ? state.marks.at(slot) : state.memory;
    return slot >= current_slots && slot < auxiliary_slots
               ? state.registers.at(static_cast<std::size_t>(slot - current_slots))
               : register_of(activation.registers, slot);
  };
}

Term Walker::claim_of(const Assertion& assertion, const State& state) const {
  Term claim =
      meaning(with_spill_slots(state.spills, assertion.claim), slots_at(state), state.memory,
              activation.memory, graph.memory_before_loop(state.memory, state.point));
  if (!assertion.shape) return claim;
  return has_type(*assertion.shape, activation.start, state.registers[allocation_register],
                  state.memory, claim);
}

NamedValues Walker::values_in(const Formula& formula, const State& state) const {
  NamedValues values;
  if (formula.kind == Formula::slot && formula.value >= current_slots && formula.value < base_slot)
    values.emplace_back(
        "r" + std::to_string(formula.value - current_slots),
        state.registers.at(static_cast<std::size_t>(formula.value - current_slots)));
  for (const Formula& operand : formula.operands)
    std::ranges::copy(values_in(operand, state), std::back_inserter(values));
  return values;
}

bool Walker::is_code(std::size_t node) const {
  return flow[node].offset >= 0 && flow[node].offset < program.module.segments.at(0).size;
}

Instruction Walker::instruction_at(std::size_t node) const {
  return is_code(node)
             ? decode(program.module.segments[0].words[static_cast<std::size_t>(flow[node].offset)])
             : Instruction{};
}

SourceLine Walker::source_of(std::size_t node) const {
  while (!is_code(node)) node = flow[node].predecessors.at(0);
  return program.lines.at(static_cast<std::size_t>(flow[node].offset));
}

const std::vector<Assertion>& Walker::hints_at(std::size_t node) const {
  static const std::vector<Assertion> none;
  const auto found = is_code(node) ? program.hints.find(static_cast<Word>(flow[node].offset))
                                   : program.hints.end();
  return found == program.hints.end() ? none : found->second;
}

const Procedure* Walker::callee_of(std::size_t node) const {
  const Instruction instruction = instruction_at(node);
  if (instruction.opcode != Opcode::call || instruction.a != return_register) return nullptr;
  const auto found =
      std::ranges::find(procedures_, flow[node].offset + instruction.number, &Procedure::offset);
  return found == procedures_.end() ? nullptr : &*found;
}

}  // namespace fpcc::prover
