// Labels, and calls of logic functions and predicates. One that is not recursive is written out
// where it is used.
#include <algorithm>

#include "producer/c/lowering/specification.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_nodes = 10'000;

bool reads_present_memory(const Formula& formula) {
  return formula.kind == Formula::element ||
         (formula.kind != Formula::earlier &&
          std::ranges::any_of(formula.operands, reads_present_memory));
}

}  // namespace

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
  if (std::ranges::any_of(parts, reads_present_memory))
    sources_.fail(where, "an earlier read that depends on the present memory is not supported");
  return {
      Formula::earlier, bindings_.moment ? bindings_.moment(label_, where) : 0, {std::move(read)}};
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

Specification Specification::letting(const Term& let) const {
  Specification inner = *this;
  inner.bound_.push_back(expression(let.operands[0]));
  if (node_count(inner.bound_.back()) > max_nodes)
    sources_.fail(let.location, "this is too large once its definitions are written out");
  return inner;
}

Formula Specification::called(const Term& call) const {
  const LogicDefinition& callee = *call.definition;
  const bool is_predicate = callee.kind == LogicDefinition::predicate;
  const Specification inner = inside(call);
  Formula result;
  if (!callee.is_recursive()) {
    result = is_predicate ? inner.condition(callee.body) : inner.expression(callee.body);
  } else {
    result = theory_.call(callee, inner.bound_, [&](const Variable& variable) {
      return address({.kind = Term::named,
                      .type = variable.type,
                      .location = call.location,
                      .variable = &variable});
    });
    const Formula* function = &result;
    while (function->kind == Formula::push) function = &function->operands[1];
    if (contains(*function, Formula::element))
      result = inner.in_state(result, inner.bound_, call.location);
    if (is_predicate) result = at_most(number(1), std::move(result));
  }
  if (node_count(result) > max_nodes)
    sources_.fail(call.location, "this is too large once its definitions are written out");
  return result;
}

void Specification::for_each_clause(const Term& claim, const ClauseVisitor& visit) const {
  if (claim.kind == Term::both) {
    for (const Term& part : claim.operands) for_each_clause(part, visit);
  } else if (claim.kind == Term::call && !validities_in(claim).empty()) {
    inside(claim).for_each_clause(claim.definition->body,
                                  [&](const Specification& inner, const Term& clause, Location) {
                                    visit(inner, clause, claim.location);
                                  });
  } else {
    visit(*this, claim, claim.location);
  }
}

Formula Specification::body_of(const LogicDefinition& definition) const {
  Specification inner = *this;
  if (definition.labels.size() > 1 && definition.is_recursive())
    sources_.fail(definition.location,
                  "more than one label on a recursive definition is not supported");
  if (definition.labels.size() > 2 && definition.kind == LogicDefinition::lemma)
    sources_.fail(definition.location, "more than two labels on a lemma are not supported");
  for (const std::string& label : definition.labels)
    inner.labels_[label] = label == definition.labels.back() ? "Here" : "Pre";
  for (std::size_t i = 0; i < definition.parameters.size(); ++i)
    inner.bound_.push_back(variable_slot(i));
  inner.keeps_choices_ = definition.is_recursive();
  if (definition.kind == LogicDefinition::function) return inner.expression(definition.body);
  if (definition.is_recursive())
    return theory_.chosen(inner.condition(definition.body), number(1), number(0),
                          definition.location);
  if (definition.kind == LogicDefinition::lemma)
    return normalised(inner.condition(definition.body));
  Formula claim = always();
  inner.for_each_clause(definition.body,
                        [&](const Specification& own, const Term& clause, Location) {
                          if (!is_validity(clause))
                            claim = both(std::move(claim), own.condition(clause));
                        });
  return claim;
}

}  // namespace fpcc::c
