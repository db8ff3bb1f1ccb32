// Makes one function of a group of members that call one another, and finds its measure.
#include <algorithm>
#include <numeric>

#include "producer/c/lowering/theory.hpp"
#include "producer/lemmas/lemmas.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_measures = 1000;

void collect_distances(const Formula& formula, std::vector<Formula>& found) {
  if (formula.kind == Formula::invoke) return;
  if (formula.kind == Formula::choice) {
    const Formula distance = minus(formula.operands[0], formula.operands[1]);
    if (!contains(distance, Formula::push) && !contains(distance, Formula::element))
      for (const Formula& each : {normalised(distance), normalised(minus(number(0), distance))})
        if (std::ranges::count(found, each) == 0) found.push_back(each);
  }
  for (const Formula& part : formula.operands) collect_distances(part, found);
}

// What a test compares is the likeliest measure.
std::vector<Formula> likely_measures(const Formula& body, const std::vector<Formula>& parameters) {
  std::vector<Formula> found;
  collect_distances(body, found);
  for (const Formula& each : parameters)
    if (std::ranges::count(found, each) == 0) found.push_back(each);
  if (found.empty()) found.push_back(number(0));
  return found;
}

Formula cut_off(const Formula& measure) {
  return {Formula::choice, 0, {measure, number(-1), number(0), plus(measure, number(1))}};
}

// The first variable says which of the alternatives is meant.
Formula by_member(const std::vector<Formula>& alternatives) {
  Formula all = alternatives.back();
  for (std::size_t i = alternatives.size() - 1; i-- > 0;)
    all = {Formula::choice,
           0,
           {variable_slot(0), number(static_cast<std::int64_t>(i)), alternatives[i], all}};
  return all;
}

// Makes room for a first variable.
Formula shifted(Formula formula) {
  if (formula.kind == Formula::invoke) return formula;
  if (formula.kind == Formula::slot && formula.value >= first_variable) ++formula.value;
  for (Formula& part : formula.operands) part = shifted(std::move(part));
  return formula;
}

// A call must lower the members' own measures, or keep them and go to a member of a lower rank.
bool try_shared_measures(const std::vector<std::vector<Formula>>& likely,
                         const std::function<bool(const Formula&)>& falls) {
  std::vector<std::size_t> picks(likely.size());
  std::vector<std::int64_t> ranks(likely.size());
  std::iota(ranks.begin(), ranks.end(), 0);
  for (std::size_t tries = 0; tries < max_measures; ++tries) {
    std::vector<Formula> measures;
    for (std::size_t i = 0; i < likely.size(); ++i)
      measures.push_back(
          plus(times(number(std::ssize(likely)), cut_off(shifted(likely[i][picks[i]]))),
               number(ranks[i])));
    if (falls(by_member(measures))) return true;
    if (std::next_permutation(ranks.begin(), ranks.end())) continue;
    std::size_t i = 0;
    while (i < picks.size() && ++picks[i] == likely[i].size()) picks[i++] = 0;
    if (i == picks.size()) break;
  }
  return false;
}

// A measure may have to be shifted, or cut off at zero.
bool try_own_measures(const std::vector<Formula>& likely,
                      const std::function<bool(const Formula&)>& falls) {
  const auto falls_shifted = [&](const Formula& each) {
    return falls(normalised(plus(each, number(1))));
  };
  return std::ranges::any_of(likely, falls) || std::ranges::any_of(likely, falls_shifted) ||
         std::ranges::any_of(likely, [&](const Formula& each) { return falls(cut_off(each)); });
}

}  // namespace

Formula Theory::call_in(const Group& group, Formula function, std::size_t member,
                        std::vector<Formula> arguments, const std::vector<Formula>& addresses) {
  arguments.resize(group.width, number(0));
  if (group.members.size() > 1)
    arguments.insert(arguments.begin(), number(static_cast<std::int64_t>(member)));
  return applied(applied(std::move(function), arguments), addresses);
}

// With each call of a member made a call of the function.
Formula Theory::linked(const Group& group, const Formula& function, const Formula& formula) {
  if (formula.kind == Formula::invoke) return formula;
  const Formula* callee = &formula;
  while (callee->kind == Formula::push) callee = &callee->operands[1];
  if (callee->kind != Formula::again) {
    Formula result{formula.kind, formula.value};
    for (const Formula& part : formula.operands)
      result.operands.push_back(linked(group, function, part));
    return result;
  }
  std::vector<Formula> arguments = citation_of(0, formula).arguments;
  for (Formula& argument : arguments) argument = linked(group, function, argument);
  std::vector<Formula> addresses;
  for (const Variable* each : group.statics) addresses.push_back(address_slot(*each));
  return call_in(group, function, static_cast<std::size_t>(callee->value), arguments, addresses);
}

void Theory::finish(Group& group) {
  for (const Member& member : group.members) {
    group.width = std::max(group.width, member.parameters.size());
    collect_statics(member.body, group.statics);
  }
  std::vector<Formula> bodies;
  std::vector<std::vector<Formula>> likely;
  const bool is_shared = group.members.size() > 1;
  for (const Member& member : group.members) {
    const Formula body =
        with_statics(linked(group, {Formula::again}, member.body), group.statics, group.width);
    bodies.push_back(is_shared ? shifted(body) : body);
    likely.push_back(likely_measures(body, member.numbers));
  }
  std::vector<std::string> names =
      is_shared ? std::vector<std::string>{"which"} : group.members[0].parameters;
  for (std::size_t i = 1; is_shared && i <= group.width; ++i)
    names.push_back("x" + std::to_string(i));
  for (const Variable* each : group.statics) names.push_back(each->name + "_address");

  const Formula body = with_subscripts(closed(by_member(bodies)));
  solver::Solver solver;
  const auto falls = [&](const Formula& measure) {
    group.function = {Formula::invoke, 0, {closed(measure), body}};
    return lemmas::is_well_founded(group.function, names.size(), solver);
  };
  if (!(is_shared ? try_shared_measures(likely, falls) : try_own_measures(likely[0], falls)))
    throw Error(
        Failure::rejected,
        sources.report(group.location,
                       quoted(group.definitions.empty() ? group.name : group.definitions[0]->name) +
                           " is not well founded: no measure was found that falls "
                           "at each recursive call and cannot fall for ever"));
  const std::size_t known = made_.functions.size();
  add_function(group.name, names, group.function, group.location);
  for (std::size_t i = 0; i < group.members.size() && made_.functions.size() > known; ++i)
    if (group.members[i].quantifier) explain_quantifier(group, i);
}

// Two lemmas say that the member is positive just when its quantifier holds.
void Theory::explain_quantifier(const Group& group, std::size_t member) {
  const Member& own = group.members[member];
  const Formula is_positive =
      at_most(number(1), applied({Formula::again, static_cast<std::int64_t>(member)}, own.numbers));
  std::vector<std::string> names = own.parameters;
  for (const Variable* each : group.statics) names.push_back(each->name + "_address");
  const std::string name = made_.functions.back().name + std::to_string(member);
  const auto add = [&](const char* suffix, const Formula& premise, const Formula& conclusion) {
    const Formula claim = linked(group, group.function, either(negation(premise), conclusion));
    made_.lemmas.push_back({name + suffix, names,
                            closed(with_statics(claim, group.statics, own.parameters.size())),
                            place_of(sources, group.location)});
  };
  add("_sound", is_positive, *own.quantifier);
  add("_complete", *own.quantifier, is_positive);
}

}  // namespace fpcc::c
