// Turns annotations and contracts into obligations and assumptions about values.
#include <algorithm>

#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

bool is_value(const Formula& formula) {
  return formula.kind == Formula::slot && formula.value < first_bound;
}

}  // namespace

Bindings Lowerer::bindings() {
  const auto value_of = [this](const Term& term) -> std::optional<Formula> {
    Place found = term.kind == Term::result ? frame_->result : place_of(*term.variable);
    if (found.pointer != none) return std::nullopt;
    if (term.kind != Term::result && term.name != "Here") {
      const auto copy = frame_->earlier.find({term.name, term.variable});
      if (copy == frame_->earlier.end())
        sources_.fail(term.location, "this has no value at " + quoted(term.name) +
                                         ", which must be a label before here");
      found = copy->second;
    }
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
  return {value_of, address_of};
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
  for (const Formula& part : conjuncts(normalised(claim)))
    append({.op = Op::assume, .claim = with_peeks(part)});
}

void Lowerer::require(Demand::Kind kind, const std::vector<Term>& claims, const Bindings& names,
                      const std::string& callee) {
  const Specification specification(sources_, names);
  for (const Term* clause : clauses_of(claims)) {
    if (clause->kind == Term::titled && !clause->name.empty()) {
      if (std::ranges::any_of(clauses_of(clause->operands),
                              [](const Term* part) { return is_validity(*part); }))
        require(kind, clause->operands, names, callee);
      else
        assert_titled(*clause);
      continue;
    }
    if (!is_validity(*clause) || (kind != Demand::assertion && kind != Demand::precondition)) {
      require(kind, specification.condition(*clause), clause->location, callee);
      continue;
    }
    const Validity validity = specification.validity(*clause);
    const Sum start(with_peeks(validity.start));
    if (start.terms.size() != 1 || !is_value(start.terms[0].first))
      sources_.fail(validity.pointer->location, "`\\valid` of this pointer is not supported");
    const Value pointer = offset(static_cast<Value>(start.terms[0].first.value), start.constant);
    require(kind, validity.starts_inside, clause->location, callee);
    demand_access(kind, pointer, with_peeks(validity.bytes), clause->location, callee).writes =
        clause->kind == Term::valid;
  }
}

Formula Lowerer::instance(const Formula& formula, const Signature& signature,
                          const std::vector<Value>& inputs, const std::vector<Value>& outputs) {
  return substituted(with_signature_binders(formula), [&](Value slot) {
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
    if (each.kind == kind && each.function == owner)
      append({.op = op,
              .demand = why,
              .conjecture = i,
              .claim = instance(each.claim, module.functions[owner].signature, inputs, outputs)});
  }
}

}  // namespace fpcc::c
