#include "producer/obligations/signs.hpp"

#include <algorithm>

namespace fpcc::obligations {

using namespace logic;

namespace {

constexpr std::size_t fewest_words = 4;
constexpr std::size_t most_words = 32;

solver::Fact equal_signs(Term a, Term b) {
  Term same = fresh_variable("h");
  Term rule = fresh_variable("rule");
  Term claim = implies(eq(a, b), eq(signed_value(a), signed_value(b)));
  Term proof = call("congruence", {constant("Z"), a, b, same, constant("Z"), constant("signed")});
  return {let(rule, lambda(same, proof), rule, claim), claim};
}

}  // namespace

std::vector<solver::Fact> with_fewer_sign_cases(solver::Solver& solver,
                                                std::vector<solver::Fact> facts, Term goal) {
  Terms splits;
  for (const solver::Fact& fact : facts)
    if (is_call(fact.proof, "signed_cases", 1)) splits.push_back(fact.proof);
  const auto is_stored = [](Term split) { return is_call(split->parts[1], "read", 3); };
  Terms stored;
  std::ranges::copy_if(splits, std::back_inserter(stored), is_stored);
  if (stored.size() < fewest_words || splits.size() > most_words) return facts;
  std::vector<solver::Fact> offered = facts;
  for (std::size_t i = 0; i < splits.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      if (is_stored(splits[i]) || is_stored(splits[j]))
        offered.push_back(equal_signs(splits[i]->parts[1], splits[j]->parts[1]));
  // Whether the goal follows without these splits. If so, they are given up.
  const auto does_without = [&](const Terms& dropped) {
    std::vector<solver::Fact> rest;
    Terms claims;
    for (const solver::Fact& fact : offered) {
      if (std::ranges::count(dropped, fact.proof) > 0) continue;
      rest.push_back(fact);
      claims.push_back(fact.claim);
    }
    const solver::Answer answer = solver.decide(claims, goal);
    if (answer.verdict != solver::Verdict::valid) return false;
    facts.clear();
    for (const std::size_t i : answer.core) facts.push_back(rest[i]);
    offered = std::move(rest);
    return true;
  };
  // An index or a length mostly has a known sign, and what is stored does not.
  if (does_without(stored)) return facts;
  for (Term split : stored)
    if (std::ranges::count(facts, split, &solver::Fact::proof) > 0) does_without({split});
  return facts;
}

}  // namespace fpcc::obligations
