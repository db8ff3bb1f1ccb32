#include "producer/language/tactics.hpp"

#include <algorithm>
#include <utility>

namespace fpcc::language {

void Tactics::prove(const Syntax& block, const Goal& goal) {
  Goals goals{goal};
  run(block, goals);
  if (goals.empty()) return;
  constexpr std::size_t most_shown = 4;
  std::string shown;
  for (std::size_t i = 0; i < std::min(goals.size(), most_shown); ++i)
    shown += (i == 0 ? "" : "\n\n") + show(goals[i]);
  const std::string count = std::to_string(goals.size());
  throw Mistake{
      block.parts.back().at,
      goals.size() == 1 ? "a goal remains after this" : count + " goals remain after this", shown};
}

void Tactics::drop_solved(Goals& goals) {
  std::erase_if(goals, [&](const Goal& goal) { return holes_[goal.hole].value != nullptr; });
}

void Tactics::run(const Syntax& tactic, Goals& goals) {
  const Nesting nested;
  reducer_.spend_step();
  if (tactic.form == Form::by) {
    for (const Syntax& part : tactic.parts) run(part, goals);
  } else if (tactic.text == "try") {
    attempt(tactic[0], goals);
  } else if (tactic.text == "repeat") {
    constexpr std::size_t most_rounds = 1000;
    for (std::size_t round = 0; attempt(tactic[0], goals); ++round)
      if (round == most_rounds) throw Mistake{tactic.at, "`repeat` does not end", {}, true};
  } else if (tactic.text == "first") {
    for (std::size_t i = 0; i + 1 < tactic.parts.size(); ++i)
      if (attempt(tactic[i], goals)) return;
    run(tactic.parts.back(), goals);
  } else if (tactic.text == "all_goals") {
    Goals results;
    for (const Goal& goal : goals) {
      Goals one{goal};
      drop_solved(one);
      if (!one.empty()) run(tactic[0], one);
      results = followed_by(results, one);
    }
    goals = results;
  } else if (tactic.text != "skip") {
    run_on_first(tactic, goals);
  }
  drop_solved(goals);
}

void Tactics::run_on_first(const Syntax& tactic, Goals& goals) {
  if (goals.empty()) throw Mistake{tactic.at, "no goal is left for this tactic"};
  Goal goal = goals.front();
  goal.target = holes_.instantiate(goal.target);
  Goals results{goal};
  if (tactic.text == "-") {
    prove(tactic[0], goal);
  } else if (tactic.text == "<;>") {
    run(tactic[0], results);
    const Goals each = std::exchange(results, {});
    for (const Goal& next : each) {
      Goals one{next};
      if (holes_[next.hole].value == nullptr) run(tactic[1], one);
      results = followed_by(results, one);
    }
  } else {
    try {
      at_ = tactic.at;
      const std::size_t waiting = elaborator_.waiting();
      results = step(tactic, goal);
      elaborator_.run_waiting(waiting);
    } catch (Mistake& mistake) {
      if (mistake.at.line == 0) mistake.at = tactic.at;
      if (mistake.goals.empty() && !mistake.is_final) mistake.goals = show(goal);
      throw;
    }
  }
  goals.erase(goals.begin());
  goals = followed_by(results, goals);
}

bool Tactics::attempt(const Syntax& tactic, Goals& goals) {
  const std::size_t checkpoint = holes_.checkpoint();
  const std::size_t waiting = elaborator_.waiting();
  try {
    Goals results = goals;
    run(tactic, results);
    goals = results;
    return true;
  } catch (const Mistake& mistake) {
    if (mistake.is_final) throw;
    holes_.undo(checkpoint);
    elaborator_.drop_waiting(waiting);
    return false;
  }
}

Goals Tactics::step(const Syntax& tactic, const Goal& goal) {
  using Step = Goals (Tactics::*)(const Syntax&, const Goal&);
  static const std::map<std::string_view, Step> steps{
      {"intro", &Tactics::intro},
      {"exact", &Tactics::exact},
      {"refine", &Tactics::refine},
      {"apply", &Tactics::apply},
      {"have", &Tactics::have},
      {"obtain", &Tactics::have},
      {"let", &Tactics::let},
      {"specialize", &Tactics::specialize},
      {"exists", &Tactics::exists},
      {"constructor", &Tactics::constructor},
      {"split", &Tactics::constructor},
      {"left", &Tactics::constructor},
      {"right", &Tactics::constructor},
      {"refl", &Tactics::constructor},
      {"assumption", &Tactics::assumption},
      {"trivial", &Tactics::trivial},
      {"exfalso", &Tactics::exfalso},
      {"revert", &Tactics::revert},
      {"clear", &Tactics::clear},
      {"cases", &Tactics::cases},
      {"induction", &Tactics::cases},
      {"strong_induction", &Tactics::strong_induction},
      {"rewrite", &Tactics::rewrite},
      {"subst", &Tactics::subst},
      {"generalize", &Tactics::generalize},
      {"show", &Tactics::convert},
      {"change", &Tactics::convert},
      {"unfold", &Tactics::convert},
      {"simplify", &Tactics::convert},
      {"by_cases", &Tactics::by_cases},
      {"if_cases", &Tactics::if_cases},
      {"arith", &Tactics::arith}};
  return (this->*steps.at(tactic.text))(tactic, goal);
}

std::string Tactics::show(const Goal& goal) {
  std::string text;
  const std::vector<Local>& locals = goal.context.locals();
  for (std::size_t i = 0; i < locals.size(); ++i) {
    text += "  " + locals[i].variable->name;
    Term type = holes_.instantiate(locals[i].type);
    const auto is_alike = [&](const Local& next) {
      return holes_.instantiate(next.type) == type && reducer_.value_of(next.variable) == nullptr;
    };
    Term value = reducer_.value_of(locals[i].variable);
    while (value == nullptr && i + 1 < locals.size() && is_alike(locals[i + 1]))
      text += " " + locals[++i].variable->name;
    text += " : " + show(type) + (value == nullptr ? "" : " := " + show(value)) + "\n";
  }
  return text + "  |- " + show(goal.target);
}

Goal Tactics::subgoal(const Context& context, Term target) {
  return {holes_.make("goal", context, target, at_), context, target};
}

Local Tactics::hypothesis(const Goal& goal, const Syntax& name) {
  const Local* local = goal.context.find(name.text);
  if (local == nullptr) throw Mistake{name.at, "there is no hypothesis `" + name.text + "`"};
  return {local->variable, holes_.instantiate(local->type)};
}

Term Tactics::lemma(std::string_view name, const Terms& arguments) {
  if (environment_.find(name) == nullptr)
    throw Mistake{at_, "this tactic needs the lemma `" + std::string(name) + "` of core.proof"};
  return logic::call(name, arguments);
}

// The new holes of a term as goals. Those that other goals mention come last, since solving the
// others usually fills them.
Goals Tactics::open_holes(Term term, std::size_t since) {
  Goals goals;
  Terms mentioned;
  for (Term hole : holes_.unfilled(term)) {
    const Hole& state = holes_[hole];
    if (state.age < since || state.type == nullptr) continue;
    goals.push_back({hole, state.context, state.type});
    mentioned = joined(mentioned, holes_.unfilled(state.type));
  }
  std::stable_partition(goals.begin(), goals.end(), [&](const Goal& goal) {
    return std::ranges::count(mentioned, goal.hole) == 0;
  });
  return goals;
}

Goal Tactics::introduce(const Goal& goal, std::string_view name) {
  Term target = holes_.instantiate(goal.target);
  if (target->kind != Kind::let) target = reducer_.head_normal(target);
  if (target->kind != Kind::pi && target->kind != Kind::let)
    throw Mistake{at_, "there is nothing to introduce", show(goal)};
  if (name.empty()) name = target->parts[0]->name;
  const bool is_let = target->kind == Kind::let;
  Term type = !is_let                     ? target->parts[1]
              : target->parts.size() == 4 ? target->parts[3]
                                          : reducer_.type_of(target->parts[1]);
  const Local local = reducer_.declare(name, type, is_let ? target->parts[1] : nullptr);
  Goal next = subgoal(goal.context.with(local), holes_.open(target, local.variable));
  holes_.fill(goal.hole, is_let ? stated_let(local, target->parts[1], next.hole)
                                : logic::lambda(local.variable, next.hole));
  return next;
}

Goal Tactics::assume(const Goal& goal, std::string_view name, const Typed& fact) {
  const Local local = reducer_.declare(name, fact.type);
  Goal next = subgoal(goal.context.with(local), goal.target);
  holes_.fill(goal.hole, stated_let(local, fact.term, next.hole));
  return next;
}

std::vector<Local> Tactics::dependents(const Goal& goal, const Terms& variables,
                                       const Terms& extra) {
  std::vector<Local> found;
  Terms reached = variables;
  for (const Local& local : goal.context.locals()) {
    if (std::ranges::count(variables, local.variable) != 0) continue;
    Term type = holes_.instantiate(local.type);
    Term value = reducer_.value_of(local.variable);
    const auto is_used = [&](Term variable) {
      return occurs(variable, type) ||
             (value != nullptr && occurs(variable, holes_.instantiate(value)));
    };
    if (std::ranges::none_of(reached, is_used) && std::ranges::count(extra, local.variable) == 0)
      continue;
    found.push_back({local.variable, type});
    reached.push_back(local.variable);
  }
  return found;
}

Term Tactics::quantified(const std::vector<Local>& locals, Term target) {
  for (std::size_t i = locals.size(); i-- > 0;) {
    const auto [variable, type] = locals[i];
    if (Term value = reducer_.value_of(variable)) {
      Term bound = logic::fresh_variable(variable->name);
      target = logic::let(bound, value, holes_.substitute(target, {{variable, bound}}), type);
    } else {
      target = logic::pi(variable, type, target);
    }
  }
  return target;
}

Term Tactics::applied(Term proof, const std::vector<Local>& locals) {
  Terms arguments = variables_of(locals);
  std::erase_if(arguments, [&](Term variable) { return reducer_.value_of(variable) != nullptr; });
  return logic::apply(proof, arguments);
}

Goal Tactics::reintroduce(Goal goal, const std::vector<Local>& locals) {
  for (const Local& local : locals) goal = introduce(goal, local.variable->name);
  return goal;
}

}  // namespace fpcc::language
