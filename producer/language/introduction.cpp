// The tactics that follow the shape of the goal, or add and remove hypotheses.
#include <algorithm>

#include "producer/language/tactics.hpp"

namespace fpcc::language {

Goals Tactics::intro(const Syntax& tactic, const Goal& goal) {
  if (tactic[0].parts.empty()) {
    Goal next = introduce(goal, "");
    while (next.target->kind == Kind::pi) next = introduce(next, "");
    return {next};
  }
  Goals goals{goal};
  for (const Syntax& pattern : tactic[0].parts) {
    const std::string name = name_for(pattern);
    for (Goal& each : goals) each = introduce(each, name);
    goals = destructure_all(goals, name, pattern);
  }
  return goals;
}

Goals Tactics::exact(const Syntax& tactic, const Goal& goal) {
  const std::size_t since = holes_.count();
  const std::size_t waiting = elaborator_.waiting();
  Term proof = elaborator_.check(tactic[0], goal.context, goal.target);
  elaborator_.run_waiting(waiting);
  holes_.fill(goal.hole, elaborator_.complete(proof, since));
  return {};
}

Goals Tactics::refine(const Syntax& tactic, const Goal& goal) {
  const std::size_t since = holes_.count();
  const std::size_t waiting = elaborator_.waiting();
  Term proof = elaborator_.check(tactic[0], goal.context, goal.target);
  elaborator_.run_waiting(waiting);
  holes_.fill(goal.hole, proof);
  return open_holes(proof, since);
}

// Gives the rule as few arguments as will make it prove the goal.
bool Tactics::try_apply(Typed rule, const Goal& goal, Goals& premises) {
  const std::size_t since = holes_.count();
  while (!unifier_.unify(rule.type, goal.target)) {
    Term shape = reducer_.head_normal(rule.type);
    if (shape->kind != Kind::pi) return false;
    Term argument = holes_.make(shape->parts[0]->name, goal.context, shape->parts[1], at_);
    rule = {holes_.beta(rule.term, {argument}), holes_.open(shape, argument)};
  }
  holes_.fill(goal.hole, rule.term);
  premises = open_holes(rule.term, since);
  return true;
}

Goals Tactics::apply(const Syntax& tactic, const Goal& goal) {
  const std::size_t since = holes_.count();
  const std::size_t waiting = elaborator_.waiting();
  const Typed rule = elaborator_.infer(tactic[0], goal.context);
  Goals premises;
  if (!try_apply(rule, goal, premises))
    throw Mistake{tactic[0].at, "the goal is not the conclusion of " + show(rule.type)};
  elaborator_.run_waiting(waiting);
  return open_holes(goal.hole, since);
}

Typed Tactics::settled(const Syntax& term, const Context& context) {
  const std::size_t since = holes_.count();
  const std::size_t waiting = elaborator_.waiting();
  const Typed found = elaborator_.infer(term, context);
  elaborator_.run_waiting(waiting);
  Term whole = elaborator_.complete(found.term, since);
  return {whole, elaborator_.complete(found.type, since)};
}

Goals Tactics::have(const Syntax& tactic, const Goal& goal) {
  const Syntax& pattern = tactic[0];
  Goals first;
  Typed fact{};
  if (tactic[1].present()) {
    fact.type = elaborator_.type(tactic[1], goal.context);
    first = {subgoal(goal.context, fact.type)};
    fact.term = first[0].hole;
    if (tactic[2].present()) {
      const std::size_t since = holes_.count();
      const std::size_t waiting = elaborator_.waiting();
      Term proof = elaborator_.check(tactic[2], goal.context, fact.type);
      elaborator_.run_waiting(waiting);
      holes_.fill(fact.term, elaborator_.complete(proof, since));
    }
  } else {
    fact = settled(tactic[2], goal.context);
  }
  const std::string name = name_for(pattern);
  if (name != pattern.text && fact.term->kind == Kind::variable)
    return destructure(goal, fact, pattern);
  return followed_by(first, destructure_all({assume(goal, name, fact)}, name, pattern));
}

Goals Tactics::let(const Syntax& tactic, const Goal& goal) {
  if (tactic[0].form != Form::name) throw Mistake{tactic[0].at, "expected a name"};
  Typed value{};
  if (tactic[1].present()) {
    value.type = elaborator_.type(tactic[1], goal.context);
    value.term = elaborator_.check(tactic[2], goal.context, value.type);
  } else {
    value = settled(tactic[2], goal.context);
  }
  const Local local = reducer_.declare(tactic[0].text, value.type, value.term);
  const Goal next = subgoal(goal.context.with(local), goal.target);
  holes_.fill(goal.hole, stated_let(local, value.term, next.hole));
  return {next};
}

Goals Tactics::specialize(const Syntax& tactic, const Goal& goal) {
  if (tactic[0].form != Form::application || tactic[0][0].form != Form::name)
    throw Mistake{tactic[0].at, "expected a hypothesis and its arguments"};
  Term general = hypothesis(goal, tactic[0][0]).variable;
  Goal next = assume(goal, general->name, settled(tactic[0], goal.context));
  next.context = next.context.without({general});
  return {next};
}

Goals Tactics::exists(const Syntax& tactic, const Goal& goal) {
  Goal next = goal;
  for (const Syntax& item : tactic[0].parts) {
    Term shape = reducer_.head_normal(next.target);
    if (!logic::is_call(shape, "Exists", 2))
      throw Mistake{item.at, "the goal does not start with `exists`", show(next)};
    Term value = elaborator_.check(item, goal.context, shape->parts[1]);
    const Goal rest = subgoal(goal.context, holes_.beta(shape->parts[2], {value}));
    holes_.fill(next.hole, logic::call("witness", joined(arguments_of(shape), {value, rest.hole})));
    next = rest;
  }
  return {next};
}

Goals Tactics::constructor(const Syntax& tactic, const Goal& goal) {
  Term shape = reducer_.head_normal(goal.target);
  const Constant* family = environment_.find_head(shape, Role::family);
  std::vector<std::string> candidates;
  if (family != nullptr) candidates = family->constructors;
  const std::string& word = tactic.text;
  if (word == "left" || word == "right") {
    if (candidates.size() != 2) throw Mistake{at_, "the goal is not a disjunction"};
    candidates = {candidates[word == "left" ? 0 : 1]};
  }
  if (word == "split" && candidates.size() != 1)
    throw Mistake{at_, "the goal is not a conjunction"};
  if (word == "refl" && !logic::is_call(shape, "Eq", 3))
    throw Mistake{at_, "the goal is not an equation"};
  for (const std::string& name : candidates) {
    const Terms parameters = slice(arguments_of(shape), 0, family->parameters);
    const Typed rule{logic::call(name, parameters),
                     reducer_.applied_type(environment_.at(name).type, parameters)};
    if (Goals premises; try_apply(rule, {goal.hole, goal.context, shape}, premises))
      return premises;
  }
  throw Mistake{at_, word == "refl" ? "the two sides do not compute to the same term"
                                    : "no constructor gives the goal"};
}

bool Tactics::try_assumption(const Goal& goal) {
  const std::vector<Local>& locals = goal.context.locals();
  for (std::size_t i = locals.size(); i-- > 0;) {
    if (!unifier_.unify(locals[i].type, goal.target)) continue;
    holes_.fill(goal.hole, locals[i].variable);
    return true;
  }
  return false;
}

Goals Tactics::assumption(const Syntax& /*tactic*/, const Goal& goal) {
  if (!try_assumption(goal)) throw Mistake{at_, "no hypothesis is the goal"};
  return {};
}

Goals Tactics::trivial(const Syntax& tactic, const Goal& goal) {
  if (try_assumption(goal)) return {};
  Term shape = reducer_.head_normal(goal.target);
  if (shape == logic::constant("True") || logic::is_call(shape, "Eq", 3))
    return constructor(tactic, goal);
  if (!logic::is_call(shape, "And", 2)) throw Mistake{at_, "the goal is not trivial", show(goal)};
  const Nesting nested;
  for (const Goal& part : constructor(tactic, goal)) trivial(tactic, part);
  return {};
}

Goals Tactics::exfalso(const Syntax& /*tactic*/, const Goal& goal) {
  const Goal next = subgoal(goal.context, logic::constant("False"));
  eliminate(goal, {next.hole, next.target}, false, {});
  return {next};
}

Goals Tactics::revert(const Syntax& tactic, const Goal& goal) {
  Terms named;
  for (const Syntax& name : tactic[0].parts) named.push_back(hypothesis(goal, name).variable);
  const std::vector<Local> reverted = dependents(goal, {}, named);
  const Goal next =
      subgoal(goal.context.without(variables_of(reverted)), quantified(reverted, goal.target));
  holes_.fill(goal.hole, applied(next.hole, reverted));
  return {next};
}

Goals Tactics::clear(const Syntax& tactic, const Goal& goal) {
  Terms named;
  for (const Syntax& name : tactic[0].parts) {
    named.push_back(hypothesis(goal, name).variable);
    if (occurs(named.back(), goal.target))
      throw Mistake{name.at, "the goal depends on `" + name.text + "`"};
  }
  if (const std::vector<Local> users = dependents(goal, named); !users.empty())
    throw Mistake{at_, "`" + users[0].variable->name + "` depends on what is cleared"};
  return {{goal.hole, goal.context.without(named), goal.target}};
}

}  // namespace fpcc::language
