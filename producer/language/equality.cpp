// The tactics that replace a term by an equal one, or change a goal by computation.
#include <algorithm>

#include "producer/language/tactics.hpp"

namespace fpcc::language {

using logic::is_call;

Terms Tactics::places(const Goal& goal, const Syntax& location) {
  if (!location.present()) return {nullptr};
  Terms found;
  for (const Syntax& name : location.parts) found.push_back(hypothesis(goal, name).variable);
  if (location.text != "*") return found;
  for (const Local& local : goal.context.locals())
    if (reducer_.is_proposition(local.type)) found.push_back(local.variable);
  found.push_back(nullptr);
  return found;
}

Term Tactics::claim_at(const Goal& goal, Term place) {
  if (place == nullptr) return holes_.instantiate(goal.target);
  return holes_.instantiate(
      std::ranges::find(goal.context.locals(), place, &Local::variable)->type);
}

// Puts `variable` for each occurrence of `subterm`, up to conversion of its arguments.
Term Tactics::abstract(Term term, Term subterm, Term variable) {
  subterm = holes_.instantiate(subterm);
  term = holes_.instantiate(term);
  if (subterm->kind == Kind::variable) return holes_.substitute(term, {{subterm, variable}});
  return replace(term, [&](Term part) -> Term {
    if (part == subterm) return variable;
    const std::size_t count = argument_count(subterm);
    if (count == 0 || head_of(part) != head_of(subterm) || argument_count(part) < count)
      return nullptr;
    Term start = logic::apply(head_of(part), slice(part->parts, 1, count + 1));
    if (start != subterm && (has_holes(start) || !unifier_.match(subterm, start))) return nullptr;
    Terms rest = slice(part->parts, count + 1);
    for (Term& argument : rest) argument = abstract(argument, subterm, variable);
    return logic::apply(variable, rest);
  });
}

bool Tactics::try_rewrite(Goal& goal, Term place, Term proof, Term equation, bool is_backward) {
  Term claim = claim_at(goal, place);
  Term pattern = holes_.instantiate(equation->parts[is_backward ? 3 : 2]);
  if (head_of(pattern)->kind == Kind::hole)
    throw Mistake{at_, "the side to replace could be anything: " + show(equation)};
  const std::size_t count = argument_count(pattern);
  const auto matches = [&](Term part) {
    if (head_of(part) != head_of(pattern) || argument_count(part) < count) return false;
    return unifier_.match(pattern,
                          logic::apply(head_of(part), slice(arguments_of(part), 0, count)));
  };
  if (find_subterm(claim, matches) == nullptr) return false;

  Term variable = logic::fresh_variable("x");
  Term motive = logic::lambda(variable, abstract(claim, pattern, variable));
  Term result = holes_.beta(motive, {holes_.instantiate(equation->parts[is_backward ? 2 : 3])});
  const auto moved = [&](bool is_forward, Term from) {
    return lemma(is_forward ? "transport" : "transport_back",
                 joined(arguments_of(equation), {proof, motive, from}));
  };
  if (place == nullptr) {
    const Goal next = subgoal(goal.context, result);
    holes_.fill(goal.hole, moved(is_backward, next.hole));
    goal = next;
  } else {
    goal = assume(goal, place->name, {moved(!is_backward, place), result});
    if (!occurs(place, goal.target) && dependents(goal, {place}).empty())
      goal.context = goal.context.without({place});
  }
  return true;
}

Goals Tactics::rewrite(const Syntax& tactic, const Goal& goal) {
  Goal current = goal;
  Goals premises;
  for (const Syntax& rule : tactic[0].parts) {
    bool is_used = false;
    const bool is_everywhere = tactic[1].text == "*";
    const Context context = current.context;
    for (Term place : places(current, tactic[1])) {
      const std::size_t since = holes_.count();
      const std::size_t waiting = elaborator_.waiting();
      Typed fact = elaborator_.infer(rule[0], context);
      if (place == fact.term) continue;
      at_ = rule[0].at;
      for (fact.type = reducer_.head_normal(fact.type); fact.type->kind == Kind::pi;) {
        Term hole = holes_.make(fact.type->parts[0]->name, context, fact.type->parts[1], at_);
        fact = {holes_.beta(fact.term, {hole}), reducer_.head_normal(holes_.open(fact.type, hole))};
      }
      if (!is_call(fact.type, "Eq", 3)) throw Mistake{at_, show(fact.type) + " is no equation"};
      const bool is_backward = rule.text == "<-";
      if (try_rewrite(current, place, fact.term, fact.type, is_backward)) {
        is_used = true;
        elaborator_.run_waiting(waiting);
        premises = followed_by(premises, open_holes(fact.term, since));
      } else if (!is_everywhere) {
        throw Mistake{at_,
                      "cannot find " + show(fact.type->parts[is_backward ? 3 : 2]) + " in " +
                          (place == nullptr ? "the goal" : "`" + place->name + "`"),
                      show(current)};
      }
      elaborator_.drop_waiting(waiting);
    }
    if (!is_used) throw Mistake{rule[0].at, "there is nothing to rewrite", show(current)};
  }
  Term target = holes_.instantiate(current.target);
  if (is_call(target, "Eq", 3) && target->parts[2] == target->parts[3])
    holes_.fill(current.hole, logic::call("refl", {target->parts[1], target->parts[2]}));
  return followed_by({current}, premises);
}

// Removes a variable that the equation defines, the right side if there is a choice.
Goal Tactics::substitute(const Goal& goal, Term proof, Term equation) {
  for (const bool is_right : {true, false}) {
    Term variable = equation->parts[is_right ? 3 : 2];
    Term value = equation->parts[is_right ? 2 : 3];
    if (variable->kind != Kind::variable || reducer_.value_of(variable) != nullptr) continue;
    std::vector<Local> reverted = dependents(goal, {variable});
    const Terms removed = joined({variable}, variables_of(reverted));
    if (std::ranges::any_of(removed, [&](Term each) { return occurs(each, value); })) continue;
    std::erase_if(reverted, [&](const Local& local) { return local.variable == proof; });
    Term motive = logic::lambda(variable, quantified(reverted, goal.target));
    const Goal next = subgoal(goal.context.without(removed), holes_.beta(motive, {value}));
    Term moved = lemma(is_right ? "transport" : "transport_back",
                       joined(arguments_of(equation), {proof, motive, next.hole}));
    holes_.fill(goal.hole, applied(moved, reverted));
    return reintroduce(next, reverted);
  }
  throw Mistake{at_, "neither side of " + show(equation) + " is a variable that can be replaced",
                show(goal)};
}

// If both sides are constructors, gives no branch when they differ, and otherwise one that assumes
// an equation for each field.
bool Tactics::inject(const Goal& goal, Term proof, Term equation, std::vector<Branch>& branches) {
  Term left = reducer_.head_normal(equation->parts[2]);
  Term right = reducer_.head_normal(equation->parts[3]);
  const Constant* constructor = environment_.find_head(left, Role::constructor);
  if (constructor == nullptr || environment_.find_head(right, Role::constructor) == nullptr ||
      constructor->indices != 0)
    return false;
  const Terms parameters = slice(arguments_of(left), 0, constructor->parameters);
  // `fun x => around (match x with | left's constructor => chosen fields | _ => other end)`
  const auto moved = [&](Term type, const std::function<Term(const Terms&)>& chosen, Term other,
                         const Terms& around, Term from) {
    Term eliminator = logic::call(constructor->family + ".rec",
                                  joined(parameters, {logic::lambda(logic::unused(), type)}));
    Terms arguments;
    for (const std::string& name : constructor->constructors) {
      Terms bound(environment_.at(name).case_binders());
      for (Term& field : bound) field = logic::fresh_variable("field");
      arguments.push_back(lambdas(bound, name == head_of(left)->name ? chosen(bound) : other));
    }
    Term subject = logic::fresh_variable("x");
    Term body = logic::apply(eliminator, joined(arguments, {subject}));
    if (!around.empty()) body = logic::call("Eq", joined(around, {body}));
    return lemma("transport",
                 joined(arguments_of(equation), {proof, logic::lambda(subject, body), from}));
  };

  if (head_of(left) != head_of(right)) {
    Term absurd = moved(
        logic::sort(0), [](const Terms&) { return logic::constant("True"); },
        logic::constant("False"), {}, logic::constant("trivial"));
    branches = eliminate(goal, {absurd, logic::constant("False")}, false, {});
    return true;
  }
  const Terms types = reducer_.field_types(left);
  Term target = goal.target;
  Terms proofs(types.size());
  for (std::size_t i = types.size(); i-- > 0;) {
    Term field = left->parts[1 + parameters.size() + i];
    if (reducer_.is_proposition(types[i]) || types[i] != reducer_.field_types(right)[i])
      throw Mistake{at_, "the fields of `" + head_of(left)->name + "` depend on one another"};
    proofs[i] = moved(
        types[i], [&](const Terms& bound) { return bound[i]; }, field, {types[i], field},
        logic::call("refl", {types[i], field}));
    target = logic::implies(
        logic::call("Eq", {types[i], field, right->parts[1 + parameters.size() + i]}), target);
  }
  const Local rest = reducer_.declare("rest", target);
  const Goal next = subgoal(goal.context.without({proof}), target);
  holes_.fill(goal.hole, stated_let(rest, next.hole, logic::apply(rest.variable, proofs)));
  branches = {{"refl", next, std::vector<std::string>(types.size(), "_"), types.size(), {}}};
  return true;
}

// Substitutes, after taking apart constructors. Fields that define no variable stay as equations.
Goals Tactics::solve_equation(const Goal& goal, const Typed& equation) {
  const Nesting nested;
  Term shape = reducer_.head_normal(equation.type);
  if (!is_call(shape, "Eq", 3))
    throw Mistake{at_, show(equation.type) + " is no equation", show(goal)};
  if (shape->parts[2] == shape->parts[3])
    return {{goal.hole, goal.context.without({equation.term}), goal.target}};
  std::vector<Branch> branches;
  if (!inject(goal, equation.term, shape, branches))
    return {substitute(goal, equation.term, shape)};
  if (branches.empty()) return {};
  Goals goals{branches[0].goal};
  std::vector<std::string> names;
  while (names.size() < branches[0].fields) {
    names.push_back(name_for({}));
    goals[0] = introduce(goals[0], names.back());
  }
  for (const std::string& name : names) {
    if (goals.empty()) break;
    const Local field = *goals[0].context.find(name);
    const auto is_constructed = [&](Term side) {
      return environment_.find_head(side, Role::constructor) != nullptr;
    };
    Term left = field.type->parts[2];
    Term right = field.type->parts[3];
    if (left == right || left->kind == Kind::variable || right->kind == Kind::variable ||
        (is_constructed(left) && is_constructed(right)))
      goals = solve_equation(goals[0], {field.variable, field.type});
  }
  return goals;
}

Goals Tactics::subst(const Syntax& tactic, const Goal& goal) {
  Goals goals{goal};
  for (const Syntax& name : tactic[0].parts) {
    if (goals.empty()) break;
    const Local local = hypothesis(goals[0], name);
    goals = solve_equation(goals[0], {local.variable, local.type});
  }
  return goals;
}

Goal Tactics::generalized(const Goal& goal, const Typed& subject, std::string_view name,
                          const Syntax& label) {
  const Local local = reducer_.declare(name, subject.type);
  Term claim = abstract(goal.target, subject.term, local.variable);
  Terms arguments{subject.term};
  if (label.present()) {
    claim = logic::implies(logic::call("Eq", {subject.type, subject.term, local.variable}), claim);
    arguments.push_back(logic::call("refl", {subject.type, subject.term}));
  }
  Goal next = subgoal(goal.context, quantified({local}, claim));
  holes_.fill(goal.hole, logic::apply(next.hole, arguments));
  next = introduce(next, name);
  return label.present() ? introduce(next, label.text) : next;
}

Goals Tactics::generalize(const Syntax& tactic, const Goal& goal) {
  const Syntax& equation = tactic[1];
  if (equation.form != Form::infix || equation.text != "=" || equation[1].form != Form::name)
    throw Mistake{equation.at, "expected `term = name`"};
  return {generalized(goal, settled(equation[0], goal.context), equation[1].text, tactic[0])};
}

// show, change, unfold and simplify, which leave nothing in the proof.
Goals Tactics::convert(const Syntax& tactic, const Goal& goal) {
  const bool is_stated = tactic.text == "show" || tactic.text == "change";
  Names names;
  for (const Syntax& name : is_stated ? Patterns{} : tactic[0].parts) {
    const Local* local = goal.context.find(name.text);
    const Constant* constant = environment_.find(name.text);
    if ((local == nullptr || reducer_.value_of(local->variable) == nullptr) &&
        (constant == nullptr || constant->value == nullptr))
      throw Mistake{name.at, "`" + name.text + "` is not a definition"};
    names.insert(name.text);
  }
  std::vector<Local> locals = goal.context.locals();
  Term target = goal.target;
  bool has_changed = false;
  for (Term place : places(goal, tactic[1])) {
    Term claim = claim_at(goal, place);
    Term result = is_stated                 ? elaborator_.type(tactic[0], goal.context)
                  : tactic.text == "unfold" ? reducer_.unfold_all(claim, names)
                                            : reducer_.simplify(claim, names);
    if (is_stated && !unifier_.unify(result, claim))
      throw Mistake{tactic[0].at, show(claim) + " does not compute to " + show(result)};
    has_changed |= result != claim;
    (place == nullptr ? target : std::ranges::find(locals, place, &Local::variable)->type) = result;
  }
  if (tactic.text == "unfold" && !has_changed) throw Mistake{at_, "there is nothing to unfold"};
  return {{goal.hole, Context(std::move(locals)), target}};
}

Goals Tactics::split_on(const Goal& goal, Term proof, Term yes, Term no, std::string_view name) {
  Goals goals;
  for (const Branch& branch : eliminate(goal, {proof, logic::disjunction(yes, no)}, false, {}))
    goals.push_back(introduce(branch.goal, name));
  return goals;
}

Goals Tactics::by_cases(const Syntax& tactic, const Goal& goal) {
  const std::string name = tactic[0].present() ? tactic[0].text : "_";
  Term claim = holes_.instantiate(elaborator_.check(tactic[1], goal.context, logic::sort(0)));
  if (!is_call(claim, "le", 2))
    return split_on(goal, decide_either_way(claim), claim, logic::call("not", {claim}), name);
  Term a = claim->parts[1];
  Term b = claim->parts[2];
  if (!is_call(a, "add", 2) || a->parts[2] != logic::integer(1))
    return split_on(goal, logic::call("le_total", {a, b}), claim, logic::lt(b, a), name);
  a = a->parts[1];
  const Goals goals = split_on(goal, logic::call("le_total", {b, a}), logic::le(b, a), claim, name);
  return {goals[1], goals[0]};
}

// Splits on the condition of the first `if`, and replaces each `if` on it by the branch taken.
Goals Tactics::if_cases(const Syntax& tactic, const Goal& goal) {
  const auto is_choice = [](Term part) {
    return head_of(part) == logic::constant("ifle") && argument_count(part) >= 5;
  };
  Term first = nullptr;
  for (Term place : places(goal, tactic[1]))
    if (first == nullptr) first = find_subterm(claim_at(goal, place), is_choice);
  if (first == nullptr) throw Mistake{at_, "there is no `if` to split on"};
  Term a = first->parts[2];
  Term b = first->parts[3];
  const auto is_same = [&](Term part) {
    return is_choice(part) && part->parts[2] == a && part->parts[3] == b;
  };
  Goals goals = split_on(goal, logic::call("le_total", {a, b}), logic::le(a, b), logic::lt(b, a),
                         tactic[0].text);
  for (std::size_t side = 0; side < 2; ++side) {
    Term condition = goals[side].context.locals().back().variable;
    for (Term place : places(goal, tactic[1])) {
      while (Term choice = find_subterm(claim_at(goals[side], place), is_same)) {
        Term proof = logic::call(side == 0 ? "ifle_then" : "ifle_else",
                                 joined(slice(choice->parts, 1, 6), {condition}));
        try_rewrite(goals[side], place, proof, reducer_.type_of(proof), false);
        if (place != nullptr) place = goals[side].context.locals().back().variable;
      }
    }
  }
  return goals;
}

}  // namespace fpcc::language
