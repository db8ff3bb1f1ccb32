// What a contract asks of the code beyond conditions and frames: variants and measures, values at
// earlier labels, and assertions that have a proof of their own.
#include <algorithm>

#include "producer/c/lowering/call_graph.hpp"
#include "producer/c/lowering/lowerer.hpp"
#include "producer/lemmas/explicit_proofs.hpp"

namespace fpcc::c {
namespace {

Formula falls(const Formula& before, Formula after) {
  return both(at_most(number(0), before), less(std::move(after), before));
}

bool reads_at_a_mark(const Formula& claim) {
  return (claim.kind == Formula::earlier && claim.value >= first_mark) ||
         std::ranges::any_of(claim.operands, reads_at_a_mark);
}

}  // namespace

// Each loop has labels of its own.
std::string Lowerer::label_here(const std::string& label) const {
  return label == "LoopEntry" || label == "LoopCurrent" ? label + frame_->loop : label;
}

Value Lowerer::mark() {
  const std::int64_t name = first_mark + function.value_count();
  const Value made = append({.op = Op::hint,
                             .number = name,
                             .is_given = true,
                             .role = Instruction::mark,
                             .claim = number(0)});
  unused_marks_.insert(made);
  return made;
}

std::int64_t Lowerer::use_mark(Value mark) {
  unused_marks_.erase(mark);
  return function[mark].number;
}

void Lowerer::remember(const std::string& label) {
  if (!frame_->definition->labels_used.contains(label)) return;
  frame_->marks[label_here(label)] = mark();
  for (const auto& [variable, place] : frame_->places) {
    // A parameter is put into memory only after the call.
    if (place.variable == none && (label != "Pre" || !place.type->is_scalar())) continue;
    const Place& copy = frame_->earlier[{label_here(label), variable}] = new_place(place.type);
    write(copy, read(place));
  }
}

void Lowerer::require_descent(const Definition& callee, const Bindings& names) {
  const Definition& caller = *procedure_.definition;
  if (!own_measure_ || !reaches(callee, caller)) return;
  if (!callee.contract.measure)
    sources_.fail(callee.location, quoted(callee.name) + " needs a `decreases`, since it and " +
                                       quoted(caller.name) + " call each other");
  require(Demand::measure,
          falls(*own_measure_, read_by(names).expression(callee.contract.measure->operands[0])),
          caller.contract.measure->location, std::to_string(sources_.line(location).number));
}

// Ends in the head. Gives what must be shown before going round again.
std::optional<Lowerer::Variant> Lowerer::enter_loop(const Statement& loop, BlockId head) {
  std::vector<std::pair<const Variable*, Pair>> before;
  if (std::ranges::count(loop.claims, Term::assigns, &Term::kind) > 0)
    for (const auto& [variable, place] : frame_->places)
      if (place.variable != none) before.emplace_back(variable, read(place));
  std::ranges::sort(before, {}, [](const auto& each) { return each.first->location; });
  remember("LoopEntry");
  continue_in(head);
  function.blocks[head].loop = location;
  Bindings at_head = bindings();
  at_head.moment = [other = at_head.moment](const std::string& label, Location where) {
    return label == "LoopEntry" ? at_loop_entry : other(label, where);
  };
  std::optional<Variant> variant;
  for (const Term& clause : loop.claims) {
    function.is_specified |= clause.kind == Term::assigns || clause.kind == Term::variant;
    if (clause.kind == Term::assigns) {
      require_loop_frame(clause, at_head, before);
    } else if (clause.kind != Term::variant) {
      require(Demand::invariant, std::vector{clause}, at_head);
    } else {
      if (variant) sources_.fail(clause.location, "a loop can have only one variant");
      variant = {&clause, normalised(read_by(bindings()).expression(clause.operands[0]))};
      append({.op = Op::hint,
              .role = Instruction::variant,
              .claim = with_peeks(variant->at_head),
              .location = clause.location});
    }
  }
  for (const Formula& kept : kept_) append({.op = Op::hint, .claim = kept});
  if (variant) variant->at_head = with_loads(variant->at_head, variant->clause->location);
  remember("LoopCurrent");
  return variant;
}

// The value now, for use after memory has changed. No code is left of these loads.
Formula Lowerer::with_loads(const Formula& expression, Location where) {
  Formula fixed = substituted(with_peeks(expression), [&](Value value) {
    const Instruction peek = function[value];
    return word(peek.op == Op::peek
                    ? append({.op = Op::load, .operands = peek.operands, .width = peek.width})
                    : value);
  });
  if (contains(fixed, Formula::element))
    sources_.fail(where,
                  "a variant that reads memory at an index that is not constant is not supported");
  return fixed;
}

void Lowerer::go_round(const std::optional<Variant>& variant, BlockId head) {
  if (variant)
    require(Demand::variant,
            falls(variant->at_head, read_by(bindings()).expression(variant->clause->operands[0])),
            variant->clause->location);
  jump(head);
}

// The assertion, with whatever it mentions made a variable, is a lemma.
void Lowerer::assert_titled(const Term& assertion) {
  const Bindings names = bindings();
  if (reads_at_a_mark(read_by(names).condition(assertion.operands[0]))) {
    if (lemmas::has_explicit_proof(module.theory, assertion.name))
      sources_.fail(assertion.location,
                    "an explicit proof about memory at a label other than `Pre` is not supported");
    return require(Demand::assertion, assertion.operands, names);
  }
  StatedLemma lemma{.name = assertion.name,
                    .place = c::place_of(sources_, assertion.location),
                    .is_assertion = true};
  Formula arguments = number(0);
  const auto variable = [&](const std::string& name, const Formula& value) {
    const auto known = std::ranges::find(lemma.variables, name);
    if (known != lemma.variables.end())
      return word(first_variable + (known - lemma.variables.begin()));
    lemma.variables.push_back(name);
    arguments = combined(Formula::push, value, std::move(arguments));
    return word(first_variable + std::ssize(lemma.variables) - 1);
  };
  const auto value = [&](const Term& term) -> std::optional<Formula> {
    std::optional<Formula> held = names.value(term);
    if (!held) return held;
    return variable(term.variable->name + (term.name == "Here" ? "" : "_" + term.name), *held);
  };
  const auto address = [&](const Term& term) {
    const Formula at = names.address(term);
    append({.op = Op::peek, .operands = {static_cast<Value>(at.value)}});
    return variable(term.variable->name + "_address", at);
  };
  lemma.claim = closed(normalised(read_by({value, address}).condition(assertion.operands[0])));
  const bool is_proved = lemmas::has_explicit_proof(module.theory, lemma.name);
  const std::size_t index = module.theory.lemmas.size();
  module.theory.lemmas.push_back(std::move(lemma));
  function.is_specified |= is_proved;
  if (is_proved) {
    with_peeks(normalised(read_by(names).condition(assertion.operands[0])));
    append({.op = Op::assume,
            .number = static_cast<std::int64_t>(index),
            .role = Instruction::citation,
            .claim = arguments});
    return;
  }
  const std::size_t first = module.demands.size();
  require(Demand::assertion, assertion.operands, names);
  for (std::size_t i = first; i < module.demands.size(); ++i) module.demands[i].lemma = index;
}

}  // namespace fpcc::c
