// What a contract asks of the code beyond conditions: frames, variants and measures, values at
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

}  // namespace

void Lowerer::remember(const std::string& label) {
  if (!frame_->definition->labels_used.contains(label)) return;
  for (const auto& [variable, place] : frame_->places) {
    if (place.variable == none) continue;
    const Place& copy = frame_->earlier[{label, variable}] = new_place(place.type);
    write(copy, read(place));
  }
}

// The pointer that an address is made from.
Value Lowerer::base_of(const Formula& address, Location where) {
  const Sum sum(with_peeks(address));
  if (sum.terms.empty() || sum.terms[0].first.kind != Formula::slot)
    sources_.fail(where, "in `assigns`, a location that is reached in this way is not supported");
  return static_cast<Value>(sum.terms[0].first.value);
}

void Lowerer::read_frames(const Bindings& names) {
  const Specification at_call = Specification(sources_, names).at("Pre");
  for (const Term& clause : procedure_.definition->contract.frames) {
    Assignable& frame =
        assignable_.emplace_back(Assignable{at_call.condition(clause.operands[0]), {}});
    for (const Term& place : std::span(clause.operands).subspan(1))
      if (const Variable* root = root_of(place);
          root == nullptr || root->is_static || root->type->kind == Type::pointer)
        if (place.kind != Term::named || root->is_static)
          frame.ranges.push_back(at_call.bytes_of(place));
  }
}

// Whether the pointer leads to a local, for which nothing need be shown, is known only later.
void Lowerer::note_write(Value pointer, const ByteRange& written, Location where) {
  Formula allowed = always();
  for (const Assignable& frame : assignable_) {
    Formula inside = either(negation(frame.when), at_most(written.second, written.first));
    for (const auto& [low, high] : frame.ranges)
      inside = either(std::move(inside),
                      both(at_most(low, written.first), at_most(written.second, high)));
    allowed = both(std::move(allowed), std::move(inside));
  }
  append({.op = Op::access,
          .operands = {pointer},
          .demand = demand(Demand::assignment, where, procedure_.definition->name),
          .claim = normalised(allowed)});
}

void Lowerer::note_call(const Definition& callee, const Arguments& arguments) {
  Bindings names = bindings();
  names.value = [&](const Term& term) -> std::optional<Formula> {
    const auto found = std::ranges::find(callee.parameters, term.variable);
    if (found == callee.parameters.end()) return std::nullopt;
    const Pair given = arguments[static_cast<std::size_t>(found - callee.parameters.begin())];
    return scalar_formula(*term.type, word(given.low), word(given.high));
  };
  const Specification specification(sources_, names);
  const auto frame = std::ranges::find(callee.contract.frames, "", &Term::name);
  if (frame == callee.contract.frames.end() && !assignable_.empty())
    sources_.fail(location,
                  quoted(callee.name) +
                      " needs an `assigns` outside its behaviors, since its caller has one");
  if (frame != callee.contract.frames.end()) {
    for (const Term& place : std::span(frame->operands).subspan(1)) {
      const Variable* root = root_of(place);
      if (root != nullptr && !root->is_static &&
          (place.kind == Term::named || root->type->kind != Type::pointer))
        continue;
      const ByteRange range = specification.bytes_of(place);
      note_write(base_of(range.first, place.location), range, location);
    }
  }
  const Definition& caller = *procedure_.definition;
  if (own_measure_ && reaches(callee, caller)) {
    if (!callee.contract.measure)
      sources_.fail(callee.location, quoted(callee.name) + " needs a `decreases`, since it and " +
                                         quoted(caller.name) + " call each other");
    require(Demand::measure,
            falls(*own_measure_, specification.expression(callee.contract.measure->operands[0])),
            caller.contract.measure->location, std::to_string(sources_.line(location).number));
  }
}

// A variable that is not listed keeps its value. For memory, see make_loop_frame.
void Lowerer::require_loop_frame(const Term& clause,
                                 const std::vector<std::pair<const Variable*, Pair>>& before) {
  const std::span<const Term> places = std::span(clause.operands).subspan(1);
  for (const auto& [variable, old] : before) {
    if (std::ranges::count(places, variable, &Term::variable) > 0) continue;
    const Pair now = read(place_of(*variable));
    require(Demand::invariant,
            both(same(word(now.low), word(old.low)),
                 now.high == none ? always() : same(word(now.high), word(old.high))),
            clause.location, quoted(variable->name));
  }
  const Specification specification(sources_, bindings());
  Instruction listed{
      .op = Op::access, .operands = {constant(0)}, .claim = number(0), .location = clause.location};
  for (const Term& place : places) {
    if (place.kind == Term::named && place_of(*place.variable).pointer == none) continue;
    const auto [low, high] = specification.bytes_of(place);
    listed.operands.push_back(base_of(low, place.location));
    append({.op = Op::peek, .operands = {listed.operands.back()}});
    listed.claim = combined(Formula::push, with_peeks(low),
                            combined(Formula::push, with_peeks(high), std::move(listed.claim)));
  }
  listed.demand = demand(Demand::invariant, clause.location, "memory");
  append(std::move(listed));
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
  std::optional<Variant> variant;
  for (const Term& clause : loop.claims) {
    function.is_specified |= clause.kind == Term::assigns || clause.kind == Term::variant;
    if (clause.kind == Term::assigns) {
      require_loop_frame(clause, before);
    } else if (clause.kind != Term::variant) {
      require(Demand::invariant, std::vector{clause}, bindings());
    } else {
      if (variant) sources_.fail(clause.location, "a loop can have only one variant");
      variant = {&clause,
                 normalised(Specification(sources_, bindings()).expression(clause.operands[0]))};
      append({.op = Op::hint,
              .role = Instruction::variant,
              .claim = with_peeks(variant->at_head),
              .location = clause.location});
    }
  }
  for (const Formula& kept : conjuncts(unassigned_)) append({.op = Op::hint, .claim = kept});
  if (variant) variant->at_head = with_loads(variant->at_head, variant->clause->location);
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
            falls(variant->at_head,
                  Specification(sources_, bindings()).expression(variant->clause->operands[0])),
            variant->clause->location);
  jump(head);
}

// The assertion, with whatever it mentions made a variable, is a lemma.
void Lowerer::assert_titled(const Term& assertion) {
  const Bindings names = bindings();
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
  lemma.claim = closed(
      normalised(Specification(sources_, {value, address}).condition(assertion.operands[0])));
  const bool is_proved = lemmas::has_explicit_proof(module.theory, lemma.name);
  const std::size_t index = module.theory.lemmas.size();
  module.theory.lemmas.push_back(std::move(lemma));
  function.is_specified |= is_proved;
  if (is_proved) {
    with_peeks(normalised(Specification(sources_, names).condition(assertion.operands[0])));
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
