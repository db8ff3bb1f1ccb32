// Connectives of the goal are introduced first. What is left is a tableau over Z3's core: unless
// the literals contradict each other, a model of them, in which an opaque atom is true only if it
// is known, violates some clause. An implication is used once its premise follows, a disjunction
// is split, and as a last resort so is a comparison on which a premise depends.
#include "producer/solver/search.hpp"

#include <algorithm>
#include <utility>

#include "producer/solver/relevance.hpp"

namespace fpcc::solver {
namespace {

using namespace logic;

constexpr std::size_t most_effort = 25000;
constexpr std::size_t deepest_search = 1000;

void take_apart(const Hypothesis& hypothesis, Hypotheses& parts, std::vector<Term>& proofs,
                std::unordered_set<const Formula*>& seen) {
  const Formula* claim = hypothesis.claim;
  if (claim->shape == Shape::truth || !seen.insert(claim).second) return;
  proofs.push_back(hypothesis.proof);
  if (claim->shape == Shape::conjunction) {
    take_apart({claim->left, first_of(hypothesis.proof)}, parts, proofs, seen);
    take_apart({claim->right, second_of(hypothesis.proof)}, parts, proofs, seen);
  } else {
    parts.push_back(hypothesis);
  }
}

// The conjunction of which two proofs are the halves, if they are.
Term rejoined(Term left, Term right) {
  if (left->kind != Kind::apply || left->parts.size() != 2) return nullptr;
  Term whole = left->parts[1];
  return left == first_of(whole) && right == second_of(whole) ? whole : nullptr;
}

// Whether the proof binds anything, as a case split or a cut does.
bool is_laborious(Term proof) {
  return proof->kind == Kind::let ||
         (proof->kind == Kind::apply && proof->parts.back()->kind == Kind::lambda);
}

}  // namespace

Term Search::Context::find(const Formula* claim) const {
  if (claim->shape == Shape::conjunction) {
    Term left = find(claim->left);
    Term right = left == nullptr ? nullptr : find(claim->right);
    return right == nullptr ? nullptr : rejoined(left, right);
  }
  const auto found = std::ranges::find(hypotheses, claim, &Hypothesis::claim);
  return found == hypotheses.end() ? nullptr : found->proof;
}

Search::Context Search::Context::without(std::size_t position) const {
  Context rest = *this;
  rest.hypotheses.erase(rest.hypotheses.begin() + static_cast<std::ptrdiff_t>(position));
  if (position < droppable) --rest.droppable;
  return rest;
}

Hypotheses Search::Context::rows() const {
  Hypotheses found = hypotheses;
  std::erase_if(found, [](const Hypothesis& one) { return !one.claim->is_arithmetic(); });
  return found;
}

Search::Context Search::Context::literals() const {
  Context found{hypotheses};
  std::erase_if(found.hypotheses, [](const Hypothesis& one) { return one.claim->is_clause(); });
  return found;
}

Formulas Search::Context::claims() const {
  Formulas found;
  for (const Hypothesis& hypothesis : hypotheses) found.push_back(hypothesis.claim);
  return found;
}

Search::Search(Translator& translator, Oracle& oracle)
    : translator_(translator),
      oracle_(oracle),
      refuter_(translator, oracle),
      effort_limit_(oracle.effort() + most_effort) {}

Term Search::run(const Hypotheses& facts, const Formula* goal) {
  for (const Hypothesis& fact : facts) sealed_.insert(fact.proof);
  return assume({}, facts, [&](const Context& context) { return prove(context, goal); });
}

Term Search::assume(Context context, const Hypotheses& added, const Continuation& rest) {
  std::vector<Term> proofs;
  std::unordered_set<const Formula*> seen;
  for (const Hypothesis& hypothesis : added)
    take_apart(hypothesis, context.hypotheses, proofs, seen);
  Term body = rest(context);
  return body == nullptr ? nullptr : share(body, proofs, sealed_);
}

Term Search::prove(Context context, const Formula* goal) {
  if (Term known = context.find(goal)) return known;
  context.droppable = context.hypotheses.size();
  context.is_restated = false;
  switch (goal->shape) {
    case Shape::truth: return constant("trivial");
    case Shape::conjunction:
      return prove_both(context, "both", goal->left->term, goal->right->term);
    case Shape::equation:
      if (goal->low == goal->high) return constant("refl", 2);
      if (Term known = context.find(translator_.formula(eq(goal->high, goal->low))))
        return logic::apply(constant("symmetric", 3), {known});
      return prove_both(context, "le_antisymmetric", le(goal->low, goal->high),
                        le(goal->high, goal->low));
    case Shape::implication: {
      Term premise = fresh_variable("h");
      Term body = assume(context, {{goal->left, premise}},
                         [&](const Context& inner) { return prove(inner, goal->right); });
      return body == nullptr ? nullptr : lambda(premise, body);
    }
    case Shape::inequality: {
      Term denial = fresh_variable("h");
      context.hypotheses.push_back({translator_.negation(goal), denial});
      return by_contradiction({denial, explore(context, {goal, denial})});
    }
    default: return explore(context, {goal});
  }
}

Term Search::prove_both(const Context& context, const char* rule, Term left, Term right) {
  Term first = prove(context, translator_.formula(left));
  Term second = first == nullptr ? nullptr : prove(context, translator_.formula(right));
  return second == nullptr ? nullptr : logic::apply(constant(rule, 2), {first, second});
}

Outcome Search::check(const Formulas& formulas, const Formula* focus) {
  return nearest_first(formulas, focus, [&](const Formulas& some) { return oracle_.check(some); });
}

bool Search::entails(const Context& context, const Formula* claim) {
  if (context.find(claim) != nullptr) return true;
  Formulas formulas = context.claims();
  formulas.push_back(translator_.negation(claim));
  return check(formulas, formulas.back()).status == Status::contradictory;
}

Term Search::explore(const Context& context, const Goal& goal) {
  if (Term known = context.find(goal.claim)) return known;
  if (Term absurd = context.find(translator_.formula(constant("False")))) {
    return from_false(goal, absurd);
  }
  if (oracle_.effort() > effort_limit_ || depth_ == deepest_search) return nullptr;
  Formulas formulas = context.claims();
  const bool has_clause =
      goal.claim->is_clause() || std::ranges::any_of(formulas, &Formula::is_clause);
  // Among many facts, a contradiction is the likely proof only of an inequality.
  const bool closes_first = goal.denial != nullptr || !has_clause;
  if (Term proof = closes_first ? close(context, goal) : nullptr) return proof;
  if (!has_clause) return nullptr;

  const auto go_deeper = [&](const Context& needed) {
    if (Term proof = closes_first ? nullptr : close(needed, goal)) return proof;
    ++depth_;
    Term proof = expand(needed, goal);
    --depth_;
    return proof;
  };
  if (context.is_restated) return go_deeper(context);

  const Formula* denied = translator_.negation(goal.claim);
  if (goal.denial == nullptr) formulas.push_back(denied);
  const Outcome outcome = nearest_first(formulas, denied, [&](const Formulas& some) {
    return oracle_.check_with_fewest_clauses(some);
  });
  if (outcome.status == Status::satisfiable) return nullptr;
  Context core;
  for (std::size_t i = 0; i < context.hypotheses.size(); ++i) {
    const bool is_progress = i >= context.droppable && !formulas[i]->is_clause();
    const bool is_needed =
        outcome.status == Status::unknown || std::ranges::binary_search(outcome.core, i);
    if (is_progress || is_needed) core.hypotheses.push_back(context.hypotheses[i]);
    if (i < context.droppable) core.droppable = core.hypotheses.size();
  }
  return go_deeper(core);
}

// Refutes the arithmetic literals, if they contradict each other.
Term Search::close(const Context& context, const Goal& goal) {
  const Context rows{context.rows()};
  if (Term proof = Refuter::at_sight(rows.hypotheses, goal)) return proof;
  const Outcome outcome =
      check(rows.claims(), goal.denial == nullptr ? goal.claim : translator_.negation(goal.claim));
  if (outcome.status == Status::satisfiable) return nullptr;
  if (outcome.status == Status::unknown) return refuter_.with_cuts(rows.hypotheses, goal);
  Hypotheses core;
  for (const std::size_t position : outcome.core) core.push_back(rows.hypotheses[position]);
  Term proof = refuter_.directly(core, goal);
  if (proof == nullptr && core.size() < rows.hypotheses.size()) {
    proof = refuter_.directly(rows.hypotheses, goal);
  }
  return proof != nullptr ? proof : refuter_.with_cuts(core, goal);
}

// If they do not, the context gets a model that shows it.
bool Search::literals_give(Context& context, const Formula* claim, const Vocabulary& wanted) {
  for (const std::shared_ptr<Model>& model : context.models)
    if (!model->satisfies(claim)) return false;
  Formulas formulas = context.literals().claims();
  formulas.push_back(translator_.negation(claim));
  Outcome outcome = oracle_.check(formulas, wanted);
  if (outcome.status == Status::satisfiable) {
    for (const Formula* each : formulas)
      if (each->shape == Shape::atom) outcome.model.true_atoms.insert(each->term);
    context.models.push_back(std::make_shared<Model>(std::move(outcome.model)));
  }
  return outcome.status == Status::contradictory;
}

Term Search::expand(Context context, const Goal& goal) {
  const Context literals = context.literals();
  Formulas mentioned = context.claims();
  mentioned.push_back(goal.claim);
  Vocabulary wanted = translator_.vocabulary(mentioned);
  wanted.atoms.clear();
  std::erase_if(context.models, [&](const std::shared_ptr<Model>& each) {
    return std::ranges::any_of(literals.hypotheses,
                               [&](const Hypothesis& one) { return !each->satisfies(one.claim); });
  });
  if (context.models.empty())
    literals_give(context, translator_.formula(constant("False")), wanted);
  const std::shared_ptr<Model> model = context.models.empty() ? nullptr : context.models[0];

  if (!std::exchange(context.is_restated, true))
    if (Term proof = choose_disjunct(context, goal, model.get())) return proof;
  // What the literals give comes first, so that no derivation is repeated.
  const auto is_given = [&](const Formula* claim) { return literals_give(context, claim, wanted); };
  const Hypotheses& all = context.hypotheses;
  for (std::size_t i = 0; i < all.size(); ++i)
    if (all[i].claim->shape == Shape::implication && is_given(all[i].claim->left))
      if (Term premise = prove(literals, all[i].claim->left))
        return use_rule(context, goal, i, premise);
  // A disjunction with a side that they refute does not widen the proof.
  for (std::size_t i = 0; i < all.size(); ++i)
    if (all[i].claim->shape == Shape::disjunction &&
        (is_given(translator_.negation(all[i].claim->left)) ||
         is_given(translator_.negation(all[i].claim->right))))
      return split(context.without(i), goal, all[i], true);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Formula* clause = all[i].claim;
    if (clause->shape != Shape::implication || std::ranges::count(context.stuck, clause) > 0)
      continue;
    const Context others = context.without(i);
    Term premise = entails(others, clause->left) ? prove(others, clause->left) : nullptr;
    if (premise != nullptr) return use_rule(context, goal, i, premise);
    context.stuck.push_back(clause);
  }
  for (std::size_t i = 0; i < all.size(); ++i)
    if (all[i].claim->shape == Shape::disjunction) return split(context.without(i), goal, all[i]);
  return model == nullptr ? nullptr : split_on_missing(context, goal, *model);
}

Term Search::use_rule(const Context& context, const Goal& goal, std::size_t position,
                      Term premise) {
  const auto& [clause, rule] = context.hypotheses[position];
  const auto rest = [&](const Context& inner) { return explore(inner, goal); };
  if (!is_laborious(premise)) {
    return assume(context.without(position), {{clause->right, logic::apply(rule, {premise})}},
                  rest);
  }
  // The premise is kept too, so that it is never derived again.
  Term argument = fresh_variable("h");
  Term kept = fresh_variable("h");
  Hypotheses added{{clause->right, logic::apply(rule, {argument})}};
  if (!clause->left->is_clause()) added.push_back({clause->left, kept});
  Term body = assume(context.without(position), added, rest);
  if (body == nullptr) return nullptr;
  if (!occurs(kept, body)) {
    return share(substitute(body, argument, premise), {logic::apply(rule, {premise})}, sealed_);
  }
  return let(kept, premise, substitute(body, argument, kept), clause->left->term);
}

Term Search::choose_disjunct(const Context& context, const Goal& goal, const Model* model) {
  if (goal.claim->shape != Shape::disjunction) return nullptr;
  for (const bool is_left : {true, false}) {
    const Formula* side = is_left ? goal.claim->left : goal.claim->right;
    const bool only_literals = std::ranges::none_of(context.claims(), &Formula::is_clause);
    if (only_literals && model != nullptr && !model->satisfies(side)) continue;
    if (Term proof = entails(context, side) ? prove(context, side) : nullptr) {
      return logic::apply(constant(is_left ? "left" : "right", 2), {proof});
    }
  }
  return nullptr;
}

Term Search::split(Context context, const Goal& goal, const Hypothesis& disjunction,
                   bool is_forced) {
  context.is_restated = is_forced;
  std::vector<Branch> branches;
  for (const Formula* side : {disjunction.claim->left, disjunction.claim->right}) {
    Term hypothesis = fresh_variable("h");
    Term proof = assume(context, {{side, hypothesis}},
                        [&](const Context& inner) { return explore(inner, goal); });
    branches.push_back({hypothesis, proof});
    if (branches.back().settles_alone()) return proof;
  }
  return by_cases(goal, disjunction.proof, branches[0], branches[1]);
}

Term Search::split_on_missing(const Context& context, const Goal& goal, const Model& model) {
  Formulas wanted;
  if (model.satisfies(goal.claim)) wanted.push_back(goal.claim);
  for (const Formula* clause : context.claims()) {
    if (clause->shape == Shape::implication && !model.satisfies(clause)) {
      wanted.push_back(clause->left);
    }
  }
  const Context literals = context.literals();
  for (const Formula* premise : wanted) {
    if (const Formula* literal = missing_literal(literals, premise, model)) {
      Term either = disjunction(literal->term, translator_.negation(literal)->term);
      return split(context, goal,
                   {translator_.formula(either), call("le_total", {literal->low, literal->high})});
    }
  }
  return nullptr;
}

// A comparison that the literals leave open, and on which the formula's value in the model rests.
const Formula* Search::missing_literal(const Context& literals, const Formula* wanted,
                                       const Model& model) {
  const bool holds = model.satisfies(wanted);
  if (wanted->shape == Shape::inequality) {
    const Formula* observed = holds ? wanted : translator_.negation(wanted);
    return entails(literals, observed) ? nullptr : wanted;
  }
  const Formula* left = wanted->left;
  const Formula* right = wanted->right;
  if (wanted->shape == Shape::equation) {
    left = translator_.formula(le(wanted->low, wanted->high));
    right = translator_.formula(le(wanted->high, wanted->low));
  }
  if (left == nullptr) return nullptr;
  const bool is_inverted = wanted->shape == Shape::implication;
  if ((model.satisfies(left) != is_inverted) == holds) {
    if (const Formula* literal = missing_literal(literals, left, model)) return literal;
  }
  return model.satisfies(right) == holds ? missing_literal(literals, right, model) : nullptr;
}

}  // namespace fpcc::solver
