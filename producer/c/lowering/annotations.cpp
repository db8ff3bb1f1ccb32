// Turns annotations and contracts into obligations and assumptions about values.
#include <algorithm>

#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

bool is_value(const Formula& formula) {
  return formula.kind == Formula::slot && formula.value < first_bound;
}

// In an assumption, the memory on entering is that before the call which it follows.
Formula before_the_call(Formula claim) {
  if (claim.kind == Formula::earlier) claim.value = at_loop_entry;
  for (Formula& part : claim.operands) part = before_the_call(std::move(part));
  return claim;
}

const char* which_must_be(const std::string& label) {
  return label.starts_with("Loop") ? ", which must be that of a loop around here"
                                   : ", which must be a label before here";
}

}  // namespace

Bindings Lowerer::bindings() {
  const auto value_of = [this](const Term& term) -> std::optional<Formula> {
    Place found = term.kind == Term::result ? frame_->result : place_of(*term.variable);
    const auto copy = frame_->earlier.find({label_here(term.name), term.variable});
    if (copy != frame_->earlier.end())
      found = copy->second;
    else if (found.pointer != none)
      return std::nullopt;
    else if (term.kind != Term::result && term.name != "Here")
      sources_.fail(term.location,
                    "this has no value at " + quoted(term.name) + which_must_be(term.name));
    const Pair words = read(found);
    return scalar_formula(*term.type, word(words.low), word(words.high));
  };
  const auto address_of = [this](const Term& term) {
    const Value pointer = place_of(*term.variable).pointer;
    if (pointer == none)
      sources_.fail(
          term.location,
          "an annotation can take the address only of a variable whose address the code takes");
    return word(pointer);
  };
  const auto member_of = [this](const Term& whole, Word offset, const Type& type) {
    return whole.kind == Term::result
               ? std::optional(stored(type, plus(word(frame_->result.pointer), number(offset))))
               : std::nullopt;
  };
  const auto moment = [this](const std::string& label, Location where) -> std::int64_t {
    if (label == "Pre" && frame_->definition == procedure_.definition) return 0;
    const auto found = frame_->marks.find(label_here(label));
    if (found == frame_->marks.end())
      sources_.fail(where, "this has no value at " + quoted(label) + which_must_be(label));
    return use_mark(found->second);
  };
  return {value_of, address_of, member_of, moment};
}

// In a contract, a parameter has the value that it was given.
Bindings Lowerer::given_bindings(const Definition& callee, const Arguments& arguments) {
  const auto given = [&](const Term& term) -> const Pair* {
    const auto found = std::ranges::find(callee.parameters, term.variable);
    if (found == callee.parameters.end()) return nullptr;
    return &arguments[static_cast<std::size_t>(found - callee.parameters.begin())];
  };
  Bindings names = bindings();
  names.value = [given, current = names.value](const Term& term) -> std::optional<Formula> {
    const Pair* words = given(term);
    if (words == nullptr) return current(term);
    return scalar_formula(*term.type, word(words->low), word(words->high));
  };
  names.member = [given, current = names.member](const Term& whole, Word offset, const Type& type) {
    const Pair* words = given(whole);
    if (words == nullptr) return current(whole, offset, type);
    return std::optional(stored(type, plus(word(words->low), number(offset))));
  };
  return names;
}

// Makes the memory that a claim reads visible to promotion, which may then put a value in its
// place.
Formula Lowerer::with_peeks(const Formula& claim) {
  if (claim.kind == Formula::earlier || claim.kind == Formula::push) {
    function.is_specified = true;
    if (contains(claim, Formula::element))
      for_each_slot(claim, [&](Value value) { append({.op = Op::peek, .operands = {value}}); });
    return claim;
  }
  function.is_specified |= claim.kind == Formula::some_of;
  Formula result{claim.kind, claim.value};
  for (const Formula& part : claim.operands) result.operands.push_back(with_peeks(part));
  if (claim.kind != Formula::element) return result;
  const Sum at(result.operands[0]);
  if (at.terms.size() == 1 && at.terms[0].second == 1 && is_value(at.terms[0].first) &&
      inference::signed_words.contains(at.constant)) {
    const Value pointer = offset(static_cast<Value>(at.terms[0].first.value), at.constant);
    Formula peeked = word(
        append({.op = Op::peek, .operands = {pointer}, .width = static_cast<Word>(claim.value)}));
    return claim.value == 4
               ? peeked
               : combined(Formula::remainder, std::move(peeked), number(1 << 8 * claim.value));
  }
  for (const auto& [term, factor] : at.terms)
    if (factor == 1 && is_value(term))
      append({.op = Op::peek, .operands = {static_cast<Value>(term.value)}});
  return result;
}

void Lowerer::require(Demand::Kind kind, const Formula& claim, Location where,
                      const std::string& callee) {
  append({.op = Op::require,
          .demand = demand(kind, where, callee),
          .claim = with_peeks(normalised(claim)),
          .location = where});
}

void Lowerer::assume(const Formula& claim) {
  for (const Formula& part : conjuncts(normalised(before_the_call(claim))))
    append({.op = Op::assume, .claim = with_peeks(part)});
}

void Lowerer::require(Demand::Kind kind, const std::vector<Term>& claims, const Bindings& names,
                      const std::string& callee) {
  const auto visit = [&](const Specification& own, const Term& clause, Location where) {
    if (clause.kind == Term::titled && !clause.name.empty()) {
      if (validities_in(clause.operands[0]).empty()) return assert_titled(clause);
      return require(kind, clause.operands, names, callee);
    }
    if (!is_validity(clause)) return require(kind, own.condition(clause), where, callee);
    require_valid(kind == Demand::invariant ? Demand::assertion : kind, own.validity(clause),
                  clause.kind == Term::valid, where, callee);
  };
  for (const Term& claim : claims) read_by(names).for_each_clause(claim, visit);
}

void Lowerer::require_valid(Demand::Kind kind, const Validity& validity, bool writes,
                            Location where, const std::string& callee) {
  const Formula start = with_peeks(validity.start);
  if (!is_value(start))
    sources_.fail(validity.pointer->location, "`\\valid` of this pointer is not supported");
  require(kind, validity.starts_inside, where, callee);
  demand_access(kind, static_cast<Value>(start.value), with_peeks(validity.bytes), where, callee)
      .writes = writes;
}

Formula Lowerer::instance(const Formula& formula, const Signature& signature,
                          const std::vector<Value>& inputs, const std::vector<Value>& outputs) {
  return substituted(with_signature_binders(formula), [&](Value slot) {
    if (const std::optional<ObjectId> object = static_in(slot)) return word(address(*object));
    const bool is_result = slot >= result_slots;
    const std::vector<Parameter>& list = is_result ? signature.results : signature.parameters;
    const auto found = std::ranges::find(list, slot % register_count, &Parameter::reg);
    return word((is_result ? outputs : inputs).at(static_cast<std::size_t>(found - list.begin())));
  });
}

void Lowerer::conjecture(Op op, Conjecture::Kind kind, std::size_t owner,
                         const std::vector<Value>& inputs, const std::vector<Value>& outputs) {
  const std::uint32_t why = demand(Demand::conjecture, location);
  for (std::uint32_t i = 0; i < module.conjectures.size(); ++i) {
    const Conjecture& each = module.conjectures[i];
    if (each.kind != kind || each.function != owner) continue;
    const Formula claim = instance(each.claim, module.functions[owner].signature, inputs, outputs);
    append({.op = op,
            .demand = why,
            .conjecture = i,
            .claim = op == Op::assume ? before_the_call(claim) : claim});
  }
}

}  // namespace fpcc::c
