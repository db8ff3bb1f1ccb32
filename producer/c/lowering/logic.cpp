// Logic functions, predicates and lemmas. One that is not recursive is written out where it is
// used. A recursive one becomes a closed function, with a measure that the solver has confirmed.
#include <algorithm>

#include "producer/c/lowering/specification.hpp"
#include "producer/lemmas/lemmas.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_repeated_nodes = 12;
constexpr std::size_t max_nodes = 10'000;

std::size_t node_count(const Formula& formula) {
  std::size_t count = 1;
  for (const Formula& part : formula.operands) count += node_count(part);
  return count;
}

bool reads_present_memory(const Formula& formula) {
  return formula.kind == Formula::element ||
         (formula.kind != Formula::earlier &&
          std::ranges::any_of(formula.operands, reads_present_memory));
}

void collect_distances(const Formula& formula, std::vector<Formula>& found) {
  if (formula.kind == Formula::invoke) return;
  if (formula.kind == Formula::choice) {
    const Formula distance = minus(formula.operands[0], formula.operands[1]);
    if (!contains(distance, Formula::push) && !contains(distance, Formula::element))
      found.insert(found.end(), {normalised(distance), normalised(minus(number(0), distance))});
  }
  for (const Formula& part : formula.operands) collect_distances(part, found);
}

// What a test compares is the likeliest measure. It may have to be shifted, or cut off at zero.
std::vector<Formula> likely_measures(const Formula& body, const std::vector<Formula>& parameters) {
  std::vector<Formula> plain;
  collect_distances(body, plain);
  std::ranges::copy(parameters, std::back_inserter(plain));
  std::vector<Formula> all = plain;
  for (const Formula& each : plain) all.push_back(normalised(plus(each, number(1))));
  for (const Formula& each : plain)
    all.push_back({Formula::choice, 0, {each, number(-1), number(0), plus(each, number(1))}});
  return all;
}

Bindings no_program(const Sources& sources) {
  const auto refuse = [&sources](const Term& term) -> Formula {
    sources.fail(term.location,
                 "a variable of the program in a logic declaration is not supported");
  };
  return {refuse, refuse};
}

}  // namespace

Formula closed(Formula formula) {
  if (formula.kind == Formula::invoke) return formula;
  if (formula.kind == Formula::slot && formula.value >= first_variable)
    return word(formula.value - first_variable);
  if (formula.value >= first_bound &&
      (formula.kind == Formula::slot || formula.kind >= Formula::every))
    formula.value += bound_slots - first_bound;
  for (Formula& part : formula.operands) part = closed(std::move(part));
  return formula;
}

std::string place_of(const Sources& sources, Location location) {
  return sources.name(location.file) + ":" + std::to_string(sources.line(location).number);
}

Formula Specification::chosen(const Formula& test, const Formula& yes, const Formula& no,
                              Location where) const {
  const std::vector<Formula>& parts = test.operands;
  if (test.kind == Formula::always) return yes;
  if (test.kind == Formula::negation) return chosen(parts[0], no, yes, where);
  if (test.kind == Formula::at_most) return {Formula::choice, 0, {parts[0], parts[1], yes, no}};
  if (test.kind >= Formula::every)
    sources_.fail(where, "a quantifier inside a term or a recursive predicate is not supported");
  // The branch that two tests share is not repeated if it is large.
  if (node_count(test.kind == Formula::disjunction ? yes : no) > max_repeated_nodes)
    return {Formula::choice, 0, {number(1), chosen(test, number(1), number(0), where), yes, no}};
  if (test.kind == Formula::disjunction)
    return chosen(parts[0], yes, chosen(parts[1], yes, no, where), where);
  if (test.kind == Formula::conjunction)
    return chosen(parts[0], chosen(parts[1], yes, no, where), no, where);
  return {Formula::choice,
          0,
          {parts[0], parts[1], {Formula::choice, 0, {parts[1], parts[0], yes, no}}, no}};
}

Specification Specification::at(const std::string& label) const {
  Specification inner = *this;
  if (const auto known = labels_.find(label); known != labels_.end())
    inner.label_ = known->second;
  else
    inner.label_ = label;
  return inner;
}

// `parts` are what the read depends on, each in its own state.
Formula Specification::in_state(Formula read, const std::vector<Formula>& parts,
                                Location where) const {
  if (label_ == "Here") return read;
  if (label_ != "Pre" && label_ != "LoopEntry")
    sources_.fail(where, "reading memory at a label of the code is not supported");
  if (std::ranges::any_of(parts, reads_present_memory))
    sources_.fail(where, "an earlier read that depends on the present memory is not supported");
  return {Formula::earlier, label_ == "Pre" ? 0 : at_loop_entry, {std::move(read)}};
}

Specification Specification::inside(const Term& call) const {
  const LogicDefinition& callee = *call.definition;
  Specification inner = call.labels.size() == 1 ? at(call.labels[0]) : *this;
  inner.labels_.clear();
  for (std::size_t i = 0; i < callee.labels.size(); ++i)
    inner.labels_[callee.labels[i]] = call.labels.empty() ? label_ : at(call.labels[i]).label_;
  inner.labels_["Here"] = inner.label_;
  inner.bound_.clear();
  for (const Term& argument : call.operands) inner.bound_.push_back(expression(argument));
  return inner;
}

Formula Specification::called(const Term& call) const {
  const LogicDefinition& callee = *call.definition;
  const bool is_predicate = callee.kind == LogicDefinition::predicate;
  const Specification inner = inside(call);
  Formula result = &callee == defining_ ? Formula{Formula::again} : callee.function_data;
  if (!callee.is_recursive) {
    result = is_predicate ? inner.condition(callee.body) : inner.expression(callee.body);
  } else {
    for (const Formula& argument : inner.bound_)
      result = combined(Formula::push, argument, std::move(result));
    if (contains(callee.function_data, Formula::element))
      result = inner.in_state(result, inner.bound_, call.location);
    if (is_predicate) result = at_most(number(1), std::move(result));
  }
  if (node_count(result) > max_nodes)
    sources_.fail(call.location, "this is too large once its definitions are written out");
  return result;
}

Formula Specification::body_of(const Sources& sources, const LogicDefinition& definition) {
  Specification inner(sources, no_program(sources));
  const std::size_t most_labels = definition.is_recursive ? 1 : 2;
  if (definition.labels.size() > most_labels)
    sources.fail(definition.location,
                 "more than two labels, or than one with recursion, are not supported");
  for (const std::string& label : definition.labels)
    inner.labels_[label] = label == definition.labels.back() ? "Here" : "Pre";
  for (std::size_t i = 0; i < definition.parameters.size(); ++i)
    inner.bound_.push_back(word(first_variable + static_cast<std::int64_t>(i)));
  inner.defining_ = &definition;
  inner.keeps_choices_ = definition.is_recursive;
  if (definition.kind == LogicDefinition::function) return inner.expression(definition.body);
  const Formula claim = inner.condition(definition.body);
  if (!definition.is_recursive) return normalised(claim);
  return inner.chosen(claim, number(1), number(0), definition.location);
}

SourceTheory theory_of(Unit& unit) {
  SourceTheory theory;
  if (unit.logic.empty()) return theory;
  solver::Solver solver;
  for (LogicDefinition& each : unit.logic) {
    const Formula body = Specification::body_of(unit.sources, each);
    const std::string place = place_of(unit.sources, each.location);
    std::vector<std::string> names;
    std::vector<Formula> numbers;
    for (const auto& [name, type] : each.parameters) {
      if (type == nullptr || type->kind != Type::pointer)
        numbers.push_back(word(first_variable + std::ssize(names)));
      names.push_back(name);
    }
    if (each.kind == LogicDefinition::lemma)
      theory.lemmas.push_back({each.name, names, closed(body), place});
    if (!each.is_recursive) continue;
    const std::vector<Formula> measures = likely_measures(body, numbers);
    const auto falls = [&](const Formula& measure) {
      each.function_data = {Formula::invoke, 0, {closed(measure), with_subscripts(closed(body))}};
      return lemmas::is_well_founded(each.function_data, names.size(), solver);
    };
    if (std::ranges::none_of(measures, falls))
      throw Error(Failure::rejected,
                  unit.sources.report(each.location,
                                      quoted(each.name) +
                                          " is not well founded: no measure was found that falls "
                                          "at each recursive call and cannot fall for ever"));
    theory.functions.push_back({each.name, names, each.function_data, place});
  }
  return theory;
}

}  // namespace fpcc::c
