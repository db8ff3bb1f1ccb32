// Translates definitions and lemmas, and the terms that need a function of their own: the truth of
// a quantifier, and a cell of a constant table.
#include "producer/c/lowering/theory.hpp"

#include <algorithm>
#include <utility>

#include "producer/c/lowering/specification.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_repeated_nodes = 12;
// Until a definition's parameters are settled, these variables are the addresses of statics.
constexpr std::size_t first_address = 1 << 20;

Formula replaced(const Formula& formula, const std::map<std::int64_t, Formula>& slots) {
  if (formula.kind == Formula::invoke) return formula;
  if (formula.kind == Formula::slot && slots.contains(formula.value))
    return slots.at(formula.value);
  Formula result{formula.kind, formula.value};
  for (const Formula& part : formula.operands) result.operands.push_back(replaced(part, slots));
  return result;
}

void collect_free(const Formula& formula, std::set<std::int64_t> bound,
                  std::vector<Formula>& found) {
  if (formula.kind == Formula::invoke) return;
  if (formula.kind >= Formula::every) bound.insert(formula.value);
  if (formula.kind == Formula::slot && !bound.contains(formula.value) &&
      std::ranges::count(found, formula) == 0)
    found.push_back(formula);
  for (const Formula& part : formula.operands) collect_free(part, bound, found);
}

bool calls_back(const Formula& formula) {
  return formula.kind == Formula::again ||
         (formula.kind != Formula::invoke && std::ranges::any_of(formula.operands, calls_back));
}

// Without the choices that are plainly settled, given that `excess` is at most 0.
Formula assuming(const Formula& excess, Formula formula) {
  if (formula.kind == Formula::invoke) return formula;
  for (Formula& part : formula.operands) part = assuming(excess, std::move(part));
  if (formula.kind != Formula::choice) return formula;
  const std::vector<Formula>& parts = formula.operands;
  const auto follows = [&](const Formula& other) {
    const Sum gap(minus(other, excess));
    return gap.terms.empty() && gap.constant <= 0;
  };
  if (follows(minus(parts[0], parts[1]))) return parts[2];
  return follows(minus(plus(parts[1], number(1)), parts[0])) ? parts[3] : formula;
}

// A binary search for the index among the places where the value changes.
Formula search(const std::vector<std::int64_t>& cells, std::span<const std::size_t> starts) {
  if (starts.size() == 1) return number(cells[starts[0]]);
  const std::size_t half = starts.size() / 2;
  return {Formula::choice,
          0,
          {word(0), number(static_cast<std::int64_t>(starts[half]) - 1),
           search(cells, starts.first(half)), search(cells, starts.subspan(half))}};
}

}  // namespace

Formula applied(Formula function, const std::vector<Formula>& arguments) {
  for (const Formula& argument : arguments)
    function = combined(Formula::push, argument, std::move(function));
  return function;
}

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

std::size_t node_count(const Formula& formula) {
  std::size_t count = 1;
  for (const Formula& part : formula.operands) count += node_count(part);
  return count;
}

Formula Theory::address_slot(const Variable& variable) {
  if (std::ranges::count(statics_, &variable) == 0) statics_.push_back(&variable);
  return variable_slot(
      first_address +
      static_cast<std::size_t>(std::ranges::find(statics_, &variable) - statics_.begin()));
}

void Theory::collect_statics(const Formula& formula, std::vector<const Variable*>& found) const {
  std::vector<Formula> slots;
  collect_free(formula, {}, slots);
  for (std::size_t i = 0; i < statics_.size(); ++i)
    if (std::ranges::count(slots, variable_slot(first_address + i)) > 0 &&
        std::ranges::count(found, statics_[i]) == 0)
      found.push_back(statics_[i]);
}

// Their addresses become the variables from `first` on.
Formula Theory::with_statics(const Formula& formula, const std::vector<const Variable*>& statics,
                             std::size_t first) const {
  std::map<std::int64_t, Formula> slots;
  for (const Variable* each : statics) {
    const auto index =
        static_cast<std::size_t>(std::ranges::find(statics_, each) - statics_.begin());
    slots[variable_slot(first_address + index).value] = variable_slot(first++);
  }
  return replaced(formula, slots);
}

Formula Theory::body_of(const LogicDefinition& definition) {
  const Bindings names{[](const Term&) { return std::optional<Formula>(); },
                       [this](const Term& term) { return address_slot(*term.variable); }};
  return Specification(*this, names).body_of(definition);
}

const Theory::Group& Theory::group_of(const LogicDefinition& definition) {
  for (const Group& group : groups_)
    if (std::ranges::count(group.definitions, &definition) > 0) return group;
  Group& group = groups_.emplace_back(Group{{}, definition.location});
  for (const LogicDefinition& each : unit_.logic) {
    if (!each.reached.contains(&definition) || !definition.reached.contains(&each) ||
        !each.is_recursive())
      continue;
    group.name += (group.name.empty() ? "" : "_or_") + each.name;
    group.definitions.push_back(&each);
    Member& member = group.members.emplace_back();
    for (const auto& [name, type] : each.parameters) {
      if (!is_pointer(type)) member.numbers.push_back(variable_slot(member.parameters.size()));
      member.parameters.push_back(name);
    }
  }
  Group* const outer = std::exchange(open_, &group);
  for (std::size_t i = 0; i < group.definitions.size(); ++i)
    group.members[i].body = body_of(*group.definitions[i]);
  open_ = outer;
  finish(group);
  return group;
}

Formula Theory::call(const LogicDefinition& callee, std::vector<Formula> arguments,
                     const std::function<Formula(const Variable&)>& address_of) {
  const Group& group = group_of(callee);
  const auto member = std::ranges::find(group.definitions, &callee) - group.definitions.begin();
  if (&group == open_) return applied({Formula::again, member}, arguments);
  std::vector<Formula> addresses;
  for (const Variable* each : group.statics) addresses.push_back(address_of(*each));
  return call_in(group, group.function, static_cast<std::size_t>(member), std::move(arguments),
                 addresses);
}

// A function that tries the quantifier's numbers from the highest down, and gives 1 or 0. Its
// parameters are the end of the range, and whatever else the quantifier mentions.
Formula Theory::truth_of(const Formula& quantifier, Location where) {
  if (contains(quantifier, Formula::earlier))
    sources.fail(where, "inside a term, a quantifier over an earlier state is not supported");
  Formula general = quantifier;
  general.operands[1] = number(0);
  std::vector<Formula> arguments;
  collect_free(general, {}, arguments);
  std::map<std::int64_t, Formula> renamed;
  for (std::size_t i = 0; i < arguments.size(); ++i)
    renamed[arguments[i].value] = variable_slot(i + 1);
  arguments.insert(arguments.begin(), quantifier.operands[1]);
  general = replaced(general, renamed);
  general.operands[1] = variable_slot(0);

  Group alone{quantifier.kind == Formula::every ? "for_all" : "for_some", where};
  Group& group = calls_back(quantifier) ? *open_ : alone;
  const std::size_t index = group.members.size();
  Member& member = group.members.emplace_back();
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    member.parameters.push_back("x" + std::to_string(i + 1));
    member.numbers.push_back(variable_slot(i));
  }
  member.quantifier = general;
  const Formula again{Formula::again, static_cast<std::int64_t>(index)};
  std::vector<Formula> next = member.numbers;
  next[0] = minus(next[0], number(1));
  const Formula here = normalised(replaced(general.operands[2], {{general.value, next[0]}}));
  const Formula rest = applied(again, next);
  const bool is_every = general.kind == Formula::every;
  member.body =
      chosen(at_most(variable_slot(0), general.operands[0]), number(is_every ? 1 : 0),
             chosen(here, is_every ? rest : number(1), is_every ? number(0) : rest, where), where);
  if (&group != &alone) return applied(again, arguments);
  finish(alone);
  return applied(alone.function, arguments);
}

Formula Theory::chosen(const Formula& test, const Formula& yes, const Formula& no, Location where) {
  const std::vector<Formula>& parts = test.operands;
  if (test.kind == Formula::always) return yes;
  if (test.kind == Formula::negation) return chosen(parts[0], no, yes, where);
  if (test.kind == Formula::at_most)
    return {Formula::choice,
            0,
            {parts[0], parts[1], assuming(minus(parts[0], parts[1]), yes),
             assuming(minus(plus(parts[1], number(1)), parts[0]), no)}};
  if (test.kind >= Formula::every)
    return {Formula::choice, 0, {number(1), truth_of(test, where), yes, no}};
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

Formula Theory::look_up(const Variable& table, const std::vector<std::int64_t>& cells,
                        Formula index) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < cells.size(); ++i)
    if (i == 0 || cells[i] != cells[i - 1]) starts.push_back(i);
  const Formula function{Formula::invoke, 0, {number(0), search(cells, starts)}};
  add_function(table.name, {"i"}, function, table.location);
  return combined(Formula::push, std::move(index), function);
}

void Theory::add_function(std::string name, std::vector<std::string> parameters,
                          const Formula& function, Location where) {
  for (const NamedFunction& known : made_.functions)
    if (known.definition == function && known.parameters.size() == parameters.size()) return;
  while (std::ranges::count(made_.functions, name, &NamedFunction::name) > 0) name += '_';
  made_.functions.push_back({name, std::move(parameters), function, place_of(sources, where)});
}

void Theory::add_declarations() {
  for (const LogicDefinition& each : unit_.logic) {
    if (each.is_recursive()) {
      group_of(each);
      continue;
    }
    // One that is written out at each use is translated here only to find what is wrong with it.
    const Formula claim = body_of(each);
    if (each.kind != LogicDefinition::lemma) continue;
    std::vector<std::string> names;
    for (const auto& [name, type] : each.parameters) names.push_back(name);
    std::vector<const Variable*> statics;
    collect_statics(claim, statics);
    for (const Variable* variable : statics) names.push_back(variable->name + "_address");
    made_.lemmas.push_back({each.name, names,
                            closed(with_statics(claim, statics, each.parameters.size())),
                            place_of(sources, each.location)});
  }
}

}  // namespace fpcc::c
