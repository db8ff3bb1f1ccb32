// The tactics that take a value or a proof apart: cases, induction, and patterns.
#include <algorithm>

#include "producer/language/tactics.hpp"

namespace fpcc::language {
namespace {

bool is_plain_name(const Syntax& pattern) {
  return pattern.form == Form::name && pattern.text != "refl";
}

// The pattern `(a, b, c)` from the items, so that a last field can take those left over.
Syntax grouped(std::span<const Syntax> items) {
  if (items.size() == 1) return items[0];
  const Syntax tuple{Form::tuple, items[0].at, {}, {items.begin(), items.end()}};
  return {Form::alternatives, items[0].at, {}, {tuple}};
}

}  // namespace

// A value that awaits a pattern is found again by name, since other patterns may replace variables.
std::string Tactics::name_for(const Syntax& pattern) {
  return is_plain_name(pattern) ? pattern.text : "_" + std::to_string(++unnamed_);
}

Goals Tactics::destructure_all(Goals goals, const std::string& name, const Syntax& pattern) {
  if (is_plain_name(pattern)) return goals;
  Goals results;
  for (const Goal& goal : goals) {
    const Local local = hypothesis(goal, {Form::name, pattern.at, name});
    results = followed_by(results, destructure(goal, {local.variable, local.type}, pattern));
  }
  return results;
}

Goals Tactics::destructure(const Goal& goal, const Typed& subject, const Syntax& pattern) {
  const Nesting nested;
  at_ = pattern.at;
  if (pattern.is_name("refl")) return solve_equation(goal, subject);
  const std::vector<Branch> branches = eliminate(goal, subject, false, {});
  const std::vector<Syntax>& choices = pattern.parts;
  const bool nests = !branches.empty() && branches.back().fields == 1;
  if (choices.size() < branches.size() || (choices.size() > branches.size() && !nests))
    throw Mistake{pattern.at, "the pattern has " + std::to_string(choices.size()) +
                                  " alternatives, but " + show(subject.type) + " has " +
                                  std::to_string(branches.size())};
  Goals results;
  for (std::size_t i = 0; i < branches.size(); ++i) {
    std::vector<Syntax> items = choices[i].parts;
    if (i + 1 == branches.size() && choices.size() > branches.size()) {
      const Patterns rest = Patterns(choices).subspan(i);
      items = {{Form::alternatives, choices[i].at, {}, {rest.begin(), rest.end()}}};
    }
    if (branches[i].fields == 0 && items.size() == 1 && items[0].is_name("_")) items.clear();
    results = followed_by(results, enter(branches[i], items, true));
  }
  return results;
}

// Names the fields of a branch. If `nests`, the last field takes the patterns left over.
Goals Tactics::enter(const Branch& branch, Patterns patterns, bool nests) {
  std::vector<Syntax> given(patterns.begin(), patterns.end());
  const std::size_t count = branch.names.size();
  if (given.size() > count) {
    if (!nests || count == 0)
      throw Mistake{given[count].at,
                    "too many names: `" + branch.constructor + "` takes " + std::to_string(count)};
    given.resize(count);
    given.back() = grouped(patterns.subspan(count - 1));
  }
  std::vector<std::string> names = branch.names;
  for (std::size_t i = 0; i < given.size(); ++i) names[i] = name_for(given[i]);
  Goal goal = branch.goal;
  for (std::size_t i = 0; i < count; ++i) {
    while (i >= given.size() && names[i] != "_" && goal.context.find(names[i]) != nullptr)
      names[i] += '\'';
    goal = introduce(goal, names[i]);
  }
  Goals goals{reintroduce(goal, branch.reverted)};
  for (std::size_t i = 0; i < given.size(); ++i) goals = destructure_all(goals, names[i], given[i]);
  return goals;
}

std::vector<Tactics::Branch> Tactics::eliminate(const Goal& goal, const Typed& subject,
                                                bool is_induction, const Terms& generalized) {
  Term type = reducer_.head_normal(subject.type);
  const Constant* family = environment_.find_head(type, Role::family);
  if (family == nullptr) throw Mistake{at_, show(subject.type) + " has no cases", show(goal)};
  const std::string& name = family->family;
  if (std::vector<Branch> branches; name == "Eq" && inject(goal, subject.term, type, branches))
    return branches;

  const bool is_variable = subject.term->kind == Kind::variable;
  const Terms indices = slice(arguments_of(type), family->parameters);
  const Terms parameters = slice(arguments_of(type), 0, family->parameters);
  for (Term index : indices) {
    const auto mentions = [&](Term other) { return occurs(index, other); };
    if (index->kind != Kind::variable || std::ranges::count_if(type->parts, mentions) != 1)
      throw Mistake{at_,
                    "the index " + show(index) + " must be a variable of its own: use " +
                        "`generalize` first",
                    show(goal)};
  }
  const Terms varied = joined(indices, is_variable ? Terms{subject.term} : Terms{});
  const std::vector<Local> reverted = dependents(goal, varied, generalized);
  Term claim = quantified(reverted, holes_.instantiate(goal.target));
  const bool is_proof = reducer_.is_proposition(claim);
  Term eliminator = logic::constant(name + (is_proof ? ".ind" : ".rec"));
  Term motive = lambdas(joined(indices, {is_variable ? subject.term : logic::unused()}), claim);
  Terms arguments = joined(parameters, {motive});
  Term rest = reducer_.applied_type(reducer_.type_of(eliminator), arguments);
  const Context context = goal.context.without(joined(varied, variables_of(reverted)));
  std::vector<Branch> branches;
  for (const std::string& constructor : family->constructors) {
    Branch branch{constructor, goal, {}, 0, reverted};
    std::vector<std::string> recursive;
    Term fields = reducer_.applied_type(environment_.at(constructor).type, parameters);
    for (; fields->kind == Kind::pi; fields = fields->parts[2]) {
      branch.names.push_back(fields->parts[0]->name);
      if (environment_.at(constructor).recursive[branch.names.size() - 1])
        recursive.push_back("ih_" + branch.names.back());
    }
    branch.fields = branch.names.size();
    if (recursive.size() == 1) recursive = {"ih"};
    if (is_induction || recursive.empty()) {
      branch.names.insert(branch.names.end(), recursive.begin(), recursive.end());
      branch.goal = subgoal(context, rest->parts[1]);
      arguments.push_back(branch.goal.hole);
    } else {
      // Plain case analysis hides the induction hypotheses.
      std::vector<Local> bound;
      Term target = rest->parts[1];
      while (bound.size() < branch.fields + recursive.size()) {
        bound.push_back(reducer_.declare(target->parts[0]->name, target->parts[1]));
        target = holes_.open(target, bound.back().variable);
      }
      const Terms variables = variables_of(bound);
      bound.resize(branch.fields);
      branch.goal = subgoal(context, quantified(bound, target));
      arguments.push_back(lambdas(variables, applied(branch.goal.hole, bound)));
    }
    rest = rest->parts[2];
    branches.push_back(std::move(branch));
  }
  arguments = joined(joined(arguments, indices), {subject.term});
  holes_.fill(goal.hole, applied(logic::apply(eliminator, arguments), reverted));
  return branches;
}

Goals Tactics::cases(const Syntax& tactic, const Goal& goal) {
  Typed subject = settled(tactic[1], goal.context);
  at_ = tactic.at;
  const Syntax& arms = tactic[3];
  Term type = reducer_.head_normal(subject.type);
  if (logic::is_call(type, "Eq", 3) && arms.parts.empty()) return solve_equation(goal, subject);
  Goal current = goal;
  const bool is_variable =
      subject.term->kind == Kind::variable && reducer_.value_of(subject.term) == nullptr;
  if ((!is_variable || tactic[0].present()) && !reducer_.is_proposition(type)) {
    current = generalized(goal, subject, "_subject", tactic[0]);
    subject.term = current.context.find("_subject")->variable;
  }
  Terms extra;
  for (const Syntax& name : tactic[2].parts) extra.push_back(hypothesis(current, name).variable);
  Goals results;
  for (const Branch& branch : eliminate(current, subject, tactic.text == "induction", extra)) {
    const Syntax* arm = find_arm(arms, *environment_.find_head(type), branch.constructor);
    const Goals goals = enter(branch, arm == nullptr ? Patterns{} : (*arm)[0].parts, false);
    if (arm == nullptr || !(*arm)[1].present())
      results = followed_by(results, goals);
    else
      for (const Goal& each : goals) prove((*arm)[1], each);
  }
  return results;
}

Goals Tactics::strong_induction(const Syntax& tactic, const Goal& goal) {
  const Local number = hypothesis(goal, tactic[0]);
  if (!unifier_.unify(number.type, logic::constant("Z")) ||
      reducer_.value_of(number.variable) != nullptr)
    throw Mistake{tactic[0].at, "`" + tactic[0].text + "` is not an integer variable"};
  Terms extra;
  for (const Syntax& name : tactic[2].parts) extra.push_back(hypothesis(goal, name).variable);
  const std::vector<Local> reverted = dependents(goal, {number.variable}, extra);
  Term motive = logic::lambda(number.variable, quantified(reverted, goal.target));
  Term rule = logic::call("strong_induction", {motive});
  const Goal next = subgoal(goal.context.without(joined({number.variable}, variables_of(reverted))),
                            reducer_.type_of(rule)->parts[1]);
  holes_.fill(goal.hole, applied(logic::apply(rule, {next.hole, number.variable}), reverted));
  return {reintroduce(introduce(introduce(next, tactic[0].text), tactic[1].text), reverted)};
}

}  // namespace fpcc::language
