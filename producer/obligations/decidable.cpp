#include "producer/obligations/decidable.hpp"

#include <algorithm>

namespace fpcc::obligations {

using namespace logic;

namespace {

constexpr std::size_t max_splits = 4;

Term body_decision(Term quantifier) {
  Term body = decision(quantifier->parts[1]->parts[1]);
  return body == nullptr ? nullptr : lambda(quantifier->parts[1]->parts[0], body);
}

void collect_quantifiers(Term claim, bool is_negated, Terms& found) {
  if (is_quantifier(claim) || is_existential(claim)) {
    if (is_negated && std::ranges::count(found, claim) == 0) found.push_back(claim);
  } else if (claim->kind == Kind::pi || is_call(claim, "And", 2) || is_call(claim, "Or", 2)) {
    for (const std::size_t i : {1U, 2U}) collect_quantifiers(claim->parts[i], is_negated, found);
  } else if (is_call(claim, "not", 1)) {
    collect_quantifiers(claim->parts[1], true, found);
  }
}

Term split(solver::Solver& solver, std::vector<solver::Fact>& facts, Term goal, Terms open) {
  if (Term proof = solver.prove(facts, goal)) return proof;
  Term decides = open.empty() ? nullptr : decision(open.back());
  if (decides == nullptr) return nullptr;
  Term yes = open.back();
  Term no = call("not", {yes});
  open.pop_back();
  Terms arguments{yes, no, goal, decides};
  for (Term side : {yes, no}) {
    facts.push_back({fresh_variable("h"), side});
    Term proof = split(solver, facts, goal, open);
    if (proof == nullptr) return nullptr;
    arguments.push_back(lambda(facts.back().proof, proof));
    facts.pop_back();
  }
  return call("or_cases", arguments);
}

}  // namespace

Term decision(Term claim) {
  const Terms& parts = claim->parts;
  const auto from = [](const char* lemma, const Terms& arguments) {
    return std::ranges::count(arguments, nullptr) > 0 ? nullptr : call(lemma, arguments);
  };
  if (claim == truth()) return constant("decided_true");
  if (is_call(claim, "le", 2)) return call("decided_le", {parts[1], parts[2]});
  if (is_call(claim, "Eq", 3)) return call("eq_or_not", {parts[2], parts[3]});
  if (is_call(claim, "not", 1)) return from("decided_not", {parts[1], decision(parts[1])});
  if (is_call(claim, "And", 2) || is_call(claim, "Or", 2))
    return from(is_call(claim, "And", 2) ? "decided_and" : "decided_or",
                {parts[1], parts[2], decision(parts[1]), decision(parts[2])});
  if (!is_quantifier(claim) && !is_existential(claim)) return nullptr;
  return from(is_quantifier(claim) ? "decided_covers" : "decided_somewhere",
              {parts[1], parts[2], parts[3], body_decision(claim)});
}

Term Witness::claim() const {
  Term inside = between(quantifier->parts[2], quantifier->parts[3], variable);
  Term body = body_at(quantifier, variable);
  return is_quantifier(quantifier)
             ? disjunction(quantifier, conjunction(inside, call("not", {body})))
             : implies(quantifier, conjunction(inside, body));
}

Term with_witnesses(const std::vector<Witness>& witnesses, Term proof, Term goal) {
  for (auto each = witnesses.rbegin(); each != witnesses.rend() && proof != nullptr; ++each) {
    if (!occurs(each->variable, proof) && !occurs(each->hypothesis, proof)) continue;
    const Terms& parts = each->quantifier->parts;
    proof = call(is_quantifier(each->quantifier) ? "with_counterexample" : "with_example",
                 {goal, parts[1], parts[2], parts[3], body_decision(each->quantifier),
                  lambdas({each->variable, each->hypothesis}, proof)});
  }
  return proof;
}

Term prove_by_cases(solver::Solver& solver, std::vector<solver::Fact> facts, Term goal) {
  Terms open;
  collect_quantifiers(goal, false, open);
  for (const solver::Fact& fact : facts) collect_quantifiers(fact.claim, false, open);
  open.resize(std::min(open.size(), max_splits));
  std::ranges::reverse(open);
  return split(solver, facts, goal, open);
}

}  // namespace fpcc::obligations
