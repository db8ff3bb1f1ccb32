#include "producer/solver/solver.hpp"

#include <algorithm>

#include "producer/solver/product_lemmas.hpp"
#include "producer/solver/products.hpp"
#include "producer/solver/relevance.hpp"
#include "producer/solver/search.hpp"

namespace fpcc::solver {
namespace {

constexpr std::size_t most_cases = 24;
constexpr std::size_t most_splits = 8;
constexpr std::size_t work_on_products = 200000;
constexpr std::size_t work_on_a_guess = 6000;

// The caller's facts, followed by what the solver knows of the terms in them and in the goal.
struct Problem {
  Hypotheses facts{};
  const Formula* goal = nullptr;
  Vocabulary vocabulary{};

  Formulas claims_with(const Formula* last) const {
    Formulas claims;
    for (const Hypothesis& fact : facts) claims.push_back(fact.claim);
    claims.push_back(last);
    return claims;
  }
};

}  // namespace

struct Solver::State {
  Translator translator;
  Oracle oracle;

  Problem translate(const std::vector<Fact>& facts, Term goal) {
    Problem problem{{}, translator.formula(goal)};
    for (const Fact& fact : facts) {
      problem.facts.push_back({translator.formula(fact.claim), fact.proof});
    }
    problem.vocabulary = translator.vocabulary(problem.claims_with(problem.goal));
    const Hypotheses& definitions = problem.vocabulary.definitions;
    problem.facts.insert(problem.facts.end(), definitions.begin(), definitions.end());
    return problem;
  }

  Formulas refutation(const Problem& problem) {
    return problem.claims_with(translator.negation(problem.goal));
  }

  // Looks for a counterexample near this one in which every product is right.
  void repair(const Problem& problem, Outcome& outcome) {
    for (const bool keep_last_free : {true, false}) {
      if (respects_products(translator, problem.vocabulary, outcome.model.integers)) return;
      Formulas formulas = refutation(problem);
      std::ranges::copy(
          pinned_products(translator, problem.vocabulary, outcome.model.integers, keep_last_free),
          std::back_inserter(formulas));
      Outcome pinned = oracle.check(formulas, problem.vocabulary);
      if (pinned.status == Status::satisfiable) outcome = std::move(pinned);
    }
  }

  // Adds facts about products to the problem for as long as they rule out its counterexamples.
  Outcome settle(Problem& problem, bool is_guess = false) {
    oracle.allow_briefly(is_guess ? work_on_a_guess : work_on_products);
    const Problem given = problem;
    const auto is_real = [&](const Outcome& outcome) {
      return respects_products(translator, given.vocabulary, outcome.model.integers);
    };
    std::size_t splits_left = is_guess ? 0 : most_splits;
    for (std::size_t cases = 0;; ++cases) {
      const Formulas formulas = refutation(problem);
      Outcome outcome = nearest_first(formulas, formulas.back(), [&](const Formulas& some) {
        return some.size() < formulas.size() ? oracle.check(some)
                                             : oracle.check(some, given.vocabulary);
      });
      if (outcome.status != Status::satisfiable) return outcome;
      repair(given, outcome);
      if (cases == most_cases || is_real(outcome)) return outcome;
      // Lemmas that serve every case make a much shorter proof than some for each.
      Hypotheses added;
      if (cases == 1 && !is_guess)
        added = lemmas_against_all(translator, oracle, refutation(given), outcome.model);
      if (added.empty())
        added = lemmas_against(translator, oracle, refutation(given), outcome.model, splits_left);
      else
        problem.facts = given.facts;
      if (added.empty()) {
        if (!is_guess) repair(given, outcome);
        return outcome;
      }
      problem.facts.insert(problem.facts.end(), added.begin(), added.end());
    }
  }

  Term search(const Problem& problem) {
    return Search(translator, oracle).run(problem.facts, problem.goal);
  }
};

Solver::Solver() : state_(std::make_unique<State>()) {}
Solver::~Solver() = default;

Answer Solver::decide(const std::vector<Term>& claims, Term goal, bool is_guess) {
  std::vector<Fact> facts;
  for (Term claim : claims) facts.push_back({nullptr, claim});
  Problem problem = state_->translate(facts, goal);
  const Vocabulary& asked = problem.vocabulary;
  const std::size_t given = problem.facts.size();
  const Outcome outcome = state_->settle(problem, is_guess);
  Answer answer;
  if (outcome.status == Status::contradictory) {
    answer.verdict = Verdict::valid;
    answer.core = outcome.core;
    for (const std::size_t i : outcome.core)
      if (i >= given && i < problem.facts.size())
        answer.lemmas.push_back({problem.facts[i].proof, problem.facts[i].claim->term});
    std::erase_if(answer.core, [&](std::size_t position) { return position >= claims.size(); });
  } else if (outcome.status == Status::satisfiable) {
    answer.verdict = Verdict::invalid;
    answer.may_be_spurious = !respects_products(state_->translator, asked, outcome.model.integers);
    for (const std::size_t number : asked.unknowns) {
      const Unknown& unknown = state_->translator.unknown(number);
      const Formula* definition = unknown.definition;
      if (definition != nullptr && definition->shape == Shape::implication &&
          !outcome.model.satisfies(definition->left)) {
        answer.may_be_spurious = true;
      }
      if (unknown.factors.size() == 1)
        answer.model[unknown.term] = outcome.model.integers.at(number);
    }
    for (const Formula* atom : asked.atoms)
      answer.atoms[atom->term] = outcome.model.satisfies(atom);
  }
  return answer;
}

Term Solver::prove(const std::vector<Fact>& facts, Term goal) {
  Problem problem = state_->translate(facts, goal);
  Term proof = state_->search(problem);
  if (proof != nullptr || !mentions_product(state_->translator, problem.vocabulary)) return proof;
  const std::size_t linear_facts = problem.facts.size();
  const bool may_hold = state_->settle(problem).status != Status::satisfiable;
  return may_hold && problem.facts.size() > linear_facts ? state_->search(problem) : nullptr;
}

}  // namespace fpcc::solver
