// Joins and loop heads: the values that they name anew, and the candidates for their invariants.
#include <algorithm>

#include "producer/prover/walker.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

std::vector<const Fact*> invariant_of(const Cut& cut) {
  std::vector<const Fact*> used;
  std::ranges::copy_if(cut.candidates, std::back_inserter(used),
                       [](const Fact* fact) { return fact->is_used; });
  return used;
}

Terms ghosts_of(Graph& graph, const Cut& cut) {
  if (cut.ghosts.empty()) return {};
  std::unordered_set<Term> mentioned;
  for (const Fact* fact : invariant_of(cut))
    for (Term symbol : graph.symbols_of(fact->claim)) mentioned.insert(symbol);
  Terms ghosts;
  std::ranges::copy_if(cut.ghosts, std::back_inserter(ghosts),
                       [&](Term ghost) { return mentioned.contains(ghost); });
  return ghosts;
}

// Whether the values take fewer bytes than the rule that finds them.
bool is_short(const Terms& values) {
  constexpr std::size_t size_of_rule = 5;
  std::size_t size = 0;
  for (Term value : values) size += 1 + value->parts.size();
  return size < size_of_rule;
}

bool is_named_by(const Cut& cut, Term value) {
  return std::ranges::find(cut.variables, value) != cut.variables.end();
}

}  // namespace

void Walker::find_loop_changes(std::size_t head, Label& label) const {
  std::unordered_set<std::size_t> body{head};
  std::vector<std::size_t> pending;
  std::ranges::copy_if(flow[head].predecessors, std::back_inserter(pending),
                       [&](std::size_t from) { return from >= head; });
  while (!pending.empty()) {
    const std::size_t node = pending.back();
    pending.pop_back();
    if (body.insert(node).second)
      std::ranges::copy(flow[node].predecessors, std::back_inserter(pending));
  }
  std::uint32_t written = 0;
  for (const std::size_t node : body) {
    const Instruction instruction = instruction_at(node);
    const bool calls = callee_of(node) != nullptr;
    written |= calls ? ~(1U << stack_register) : registers_written(instruction);
    if (const auto cell = spill_cell(label.before.spills, instruction);
        cell && instruction.opcode == Opcode::stw)
      label.stored_cells.insert(*cell);
    label.changes_memory |= calls || instruction.opcode == Opcode::host ||
                            operation(instruction.opcode).form == Form::store;
  }
  for (std::size_t r = 0; r < register_count; ++r)
    if ((written >> r & 1) != 0) label.changed.push_back(r);
}

// Names each changed register anew, unless every edge into a join brings it the same old value.
void Walker::generalise(Label& label) {
  Cut& cut = *label.cut;
  label.after = label.before;
  label.after.point = cut.inner;
  for (const std::size_t r : label.changed) {
    Term& value = label.after.registers[r];
    if (!cut.is_loop) {
      value = label.arrivals[0].registers[r];
      const bool is_common = std::ranges::all_of(
          label.arrivals, [&](const State& each) { return each.registers[r] == value; });
      if (is_common && graph.is_visible(value, cut.outer)) continue;
    }
    Terms brought{value};
    for (const State& each : label.arrivals) brought.push_back(each.registers[r]);
    value = cut.variables.emplace_back(graph.integer_variable(cut.inner, "r" + std::to_string(r)));
    for (Term each : brought)
      if (anchor_of(value) == nullptr) anchors_[value] = anchor_of(each);
    types_.set(value, types_.of_all(brought));
  }
  if (!label.changes_memory) return;
  MemoryStep merge{.kind = MemoryStep::merge, .previous = label.before.memory, .cut = &cut};
  for (const Span& span : activation.spans) merge.ranges.push_back(span.range);
  merge.ranges.push_back(
      {label.before.registers[stack_register], register_of(activation.registers, stack_register)});
  if (!types_.is_empty())
    merge.ranges.push_back({mul(number(4), activation.start),
                            mul(number(4), label.before.registers[allocation_register])});
  label.after.memory = graph.memory_after(cut.inner, merge);
  generalise_spills(label);
}

void Walker::propose(std::size_t node, Label& label, bool takes_hints) {
  const State& state = label.after;
  const std::function<void(Term, const Assertion*)> offer = [&](Term claim,
                                                                const Assertion* given) {
    if (is_call(claim, "And", 2)) {
      offer(claim->parts[1], given);
      offer(claim->parts[2], given);
    } else if (claim != truth()) {
      Fact* fact = graph.propose(label.cut, claim);
      if (given != nullptr) fact->given = given->source;
    }
  };
  for (const Assertion& hint : hints_at(node))
    offer(claim_of(hint, state), takes_hints && !hint.is_guess ? &hint : nullptr);
  if (const auto found = guesses_.find(node); found != guesses_.end())
    for (const Formula& guess : found->second) offer(claim_of({guess}, state), nullptr);
  Term limit = state.registers[allocation_register];
  if (is_named_by(*label.cut, limit))
    offer(le(label.before.registers[allocation_register], limit), nullptr);
  for (const std::size_t r : {stack_register, return_register})
    if (is_named_by(*label.cut, state.registers[r]))
      offer(eq(state.registers[r], label.before.registers[r]), nullptr);
  for (const Assertion& hint : hints_at(node))
    if (hint.shape) types_.set(claim_of({hint.claim}, state), {*hint.shape});
  for (Term value : label.cut->variables)
    for (const Formula& shape : value == limit ? Shapes{} : types_.of(value))
      graph.propose(label.cut, has_type(shape, activation.start, limit, state.memory, value),
                    Tier::memory);
}

void Walker::record_edge(Label& label, std::size_t edge) {
  const State& arrival = label.arrivals[edge];
  Edge& recorded = label.cut->edges[edge];
  for (const std::size_t r : label.changed) {
    if (!is_named_by(*label.cut, label.after.registers[r])) continue;
    recorded.values[label.after.registers[r]] = arrival.registers[r];
    recorded.shown.emplace_back("r" + std::to_string(r), arrival.registers[r]);
  }
  if (label.changes_memory) recorded.values[label.after.memory] = arrival.memory;
  record_spills(label, edge);
}

Term Walker::jump(std::size_t from, Label& label, const State& state, bool is_back) {
  const std::size_t edge = label.arrivals.size();
  label.arrivals.push_back(state);
  label.cut->edges.push_back({.point = state.point, .is_back = is_back, .source = source_of(from)});
  Term hypothesis = label.hypothesis;
  Term proof = skeleton.gap([this, &label, edge, hypothesis] {
    const Substitution& values = label.cut->edges[edge].values;
    Terms brought;
    for (Term variable : label.cut->variables) brought.push_back(values.at(variable));
    if (label.changes_memory) brought.push_back(values.at(label.after.memory));
    const bool lists_values = is_short(brought);
    Terms arguments;
    for (Term ghost : ghosts_of(graph, *label.cut)) arguments.push_back(values.at(ghost));
    if (lists_values) arguments.insert(arguments.end(), brought.begin(), brought.end());
    for (const Fact* fact : invariant_of(*label.cut))
      arguments.push_back(fact->on_edges.at(edge)->proof);
    Term entered = hypothesis;
    if (label.variant != nullptr) {
      const auto [bound, is_bounded] = variant_arguments(label, edge);
      entered = logic::apply(hypothesis, bound);
      arguments.push_back(is_bounded);
    }
    if (lists_values) return logic::apply(entered, arguments);
    return use("arrive", 9, {entered, lambda(hypothesis, logic::apply(hypothesis, arguments))});
  });
  return weakened(state, (is_back ? label.after : label.before).index, is_back && !grants_.is_total,
                  proof);
}

Term Walker::spec(std::size_t node, const Label& label) {
  return skeleton.gap([this, node, &label] {
    Term rest = call("spec_at", {number(flow[node].offset)});
    if (label.variant != nullptr)
      rest = call("spec_given", {lt(variant_of(label), label.bound), rest});
    const std::vector<const Fact*> invariant = invariant_of(*label.cut);
    for (auto fact = invariant.rbegin(); fact != invariant.rend(); ++fact)
      rest = call("spec_given", {(*fact)->claim, rest});
    if (label.changes_memory) rest = call("spec_memory", {lambda(label.after.memory, rest)});
    for (auto r = label.changed.rbegin(); r != label.changed.rend(); ++r) {
      Term value = label.after.registers[*r];
      Term name = number(static_cast<std::int64_t>(*r));
      rest = is_named_by(*label.cut, value) ? call("spec_register", {name, lambda(value, rest)})
                                            : call("spec_known", {name, value, rest});
    }
    const Terms ghosts = ghosts_of(graph, *label.cut);
    for (auto ghost = ghosts.rbegin(); ghost != ghosts.rend(); ++ghost)
      rest = call("spec_ghost", {lambda(*ghost, rest)});
    return rest;
  });
}

// The proof of the code after a cut, as a function of the cut's variables and invariant.
Term Walker::under_invariant(const Label& label, const std::function<Term()>& body) {
  std::vector<std::pair<Term, std::size_t>> words;
  for (const std::size_t r : label.changed) {
    Term value = label.after.registers[r];
    if (!is_named_by(*label.cut, value)) continue;
    words.emplace_back(fresh_variable("word"), r);
    graph.define(label.cut->inner, value, words.back().first,
                 conjunction(le(number(0), value), le(value, number(0xffffffff))));
  }
  Term proof = body();
  for (const auto& [word, r] : words)
    proof = skeleton.if_mentioned(word, proof, [word = word, r = r](Term rest) {
      return use("know", 5, {number(static_cast<std::int64_t>(r)), lambda(word, rest)});
    });
  return skeleton.gap([this, &label, proof] {
    Terms variables = ghosts_of(graph, *label.cut);
    // A later join may be handed a ghost of which this invariant says nothing: any value will do.
    Term inner = proof;
    for (Term ghost : label.cut->ghosts)
      if (std::ranges::find(variables, ghost) == variables.end())
        inner = skeleton.optional_let(ghost, number(0), inner, constant("Z"));
    std::ranges::copy(label.cut->variables, std::back_inserter(variables));
    if (label.changes_memory) variables.push_back(label.after.memory);
    for (const Fact* fact : invariant_of(*label.cut)) variables.push_back(fact->proof);
    if (label.variant != nullptr) variables.push_back(label.is_bounded);
    return lambdas(variables, inner);
  });
}

Term Walker::join_body(std::size_t node, Label& label) {
  for (std::size_t r = 0; r < register_count; ++r)
    if (std::ranges::any_of(label.arrivals, [&](const State& each) {
          return each.registers[r] != label.before.registers[r];
        }))
      label.changed.push_back(r);
  label.changes_memory = std::ranges::any_of(
      label.arrivals, [&](const State& each) { return each.memory != label.before.memory; });
  generalise(label);
  for (std::size_t edge = 0; edge < label.arrivals.size(); ++edge) record_edge(label, edge);
  propose(node, label, !flow[node].is_loop_head);
  return under_invariant(label,
                         [&] { return enter(flow[node].predecessors.at(0), node, label.after); });
}

// By induction on the index, or on a variant if calls must return.
Term Walker::loop(std::size_t from, std::size_t node, const State& state) {
  Label& label = loop_labels_[node];
  label.cut = graph.cut(state.point, true);
  label.before = state;
  find_loop_changes(node, label);
  generalise(label);
  const Index& index =
      indices_.emplace_back(Index{fresh_variable("steps"), fresh_variable("fewer"), state.index});
  if (!grants_.is_total) label.after.index = &index;
  propose(node, label, true);
  Term entry = jump(from, label, state, false);
  Term body = under_invariant(label, [&] { return with_joins(node, label.after); });
  for (std::size_t edge = 0; edge < label.arrivals.size(); ++edge) record_edge(label, edge);
  if (grants_.is_total) {
    require_variant(node, label);
    return use("descend", 5,
               {lambda(label.bound, spec(node, label)),
                lambdas({label.bound, label.hypothesis}, body), lambda(label.hypothesis, entry)});
  }
  return use("loop", 5,
             {use("refl", 2), spec(node, label),
              lambdas({index.steps, index.at_most_outer, label.hypothesis}, body),
              lambda(label.hypothesis, entry)});
}

}  // namespace fpcc::prover
