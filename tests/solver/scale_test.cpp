// Large and hard problems: the solver stays quick, or gives up and says so.
#include <doctest/doctest.h>

#include <random>

#include "producer/solver/watchdog.hpp"
#include "tests/solver/problem.hpp"

namespace fpcc::solver::testing {
namespace {

using namespace logic;

Term unknown_between(Problem& problem, long low, long high) {
  Term x = fresh_variable("x");
  problem.variables.emplace_back(x, constant("Z"));
  problem.claims.push_back(conjunction(le(integer(low), x), le(x, integer(high))));
  return x;
}

Term wrapped(Term x) { return call("mod", {x, integer(0x100000000)}); }

Answer decide(const Problem& problem) {
  return shared_solver().decide(problem.claims, problem.goal);
}

// Each sum may wrap, as far as its own fact says.
Problem wrapping_sums(int count, long bound) {
  Problem problem;
  Term total = integer(0);
  Term exact = total;
  for (int i = 0; i < count; ++i) {
    Term byte = unknown_between(problem, 0, 255);
    Term sum = unknown_between(problem, 0, 0xffffffff);
    problem.claims.push_back(disjunction(eq(sum, add(total, byte)),
                                         eq(sum, sub(add(total, byte), integer(0x100000000)))));
    total = sum;
    exact = add(exact, byte);
  }
  problem.goal = le(exact, add(total, integer(bound)));
  return problem;
}

TEST_CASE("a run of additions that cannot wrap has a proof of modest size") {
  const std::size_t size = checked_proof_size(wrapping_sums(16, 0));
  CHECK(size > 0);
  CHECK(size < 3000);
  const Problem wrong = wrapping_sums(16, -1);
  CHECK(falsifies(decide(wrong), wrong));
}

TEST_CASE("the facts that matter are found among many, however far from the goal") {
  Problem problem;
  std::vector<Term> chain;
  for (int i = 0; i < 200; ++i) chain.push_back(unknown_between(problem, 0, 1000));
  for (std::size_t i = 1; i < chain.size(); ++i)
    problem.claims.push_back(lt(chain[i - 1], chain[i]));
  problem.goal = lt(chain[100], chain[102]);
  CHECK(decide(problem).core == std::vector<std::size_t>{300, 301});
  CHECK(checked_proof_size(problem) < 16);
  problem.goal = le(add(chain.front(), integer(199)), chain.back());
  CHECK(checked_proof_size(problem) > 0);
  problem.goal = le(add(chain.front(), integer(200)), chain.back());
  CHECK(falsifies(decide(problem), problem));

  Term apart = unknown_between(problem, 1, 0);
  problem.goal = lt(chain[1], chain[0]);
  CHECK(decide(problem).verdict == Verdict::valid);
  problem.goal = eq(apart, chain[0]);
  CHECK(checked_proof_size(problem) > 0);
}

TEST_CASE("a long chain of rules proves a goal with a constant at its head") {
  Problem problem;
  Term x = unknown_between(problem, 0, 9);
  const auto atom = [&](int i) { return call("is_word", {add(x, integer(i))}); };
  problem.claims.push_back(disjunction(atom(0), lt(x, integer(0))));
  for (int i = 0; i < 60; ++i)
    problem.claims.push_back(implies(atom(i), implies(le(x, integer(9 + i)), atom(i + 1))));
  problem.goal = atom(60);
  CHECK(checked_proof_size(problem) > 0);
}

TEST_CASE("a hash does not hide a counterexample") {
  for (const int rounds : {2, 6}) {
    Problem problem;
    Term hash = integer(0x811c9dc5);
    for (int i = 0; i < rounds; ++i) {
      hash = wrapped(mul(add(hash, unknown_between(problem, 0, 255)), integer(0x1000193)));
      hash = wrapped(add(hash, call("div", {hash, integer(0x2000)})));
    }
    problem.goal = lt(hash, integer(0x80000000));
    const Answer answer = decide(problem);
    REQUIRE(answer.verdict == Verdict::invalid);
    CHECK(falsifies(answer, problem));
  }
}

TEST_CASE("a problem that is too hard is undecided, not invalid") {
  Problem problem{{}, {}, constant("False")};
  std::mt19937_64 random(5);
  std::vector<Term> bits;
  for (int i = 0; i < 60; ++i) bits.push_back(unknown_between(problem, 0, 1));
  for (int row = 0; row < 8; ++row) {
    Term sum = integer(0);
    for (Term bit : bits) sum = add(sum, mul(integer(random() % 100), bit));
    problem.claims.push_back(eq(sum, integer(1500)));
  }
  CHECK(decide(problem).verdict == Verdict::undecided);
  CHECK(checked_proof_size(problem) == 0);
}

TEST_CASE("a formula that repeats its parts is not expanded") {
  Problem problem;
  Term x = unknown_between(problem, 0, 9);
  Term claim = le(x, integer(5));
  Term sum = x;
  for (int i = 0; i < 60; ++i) {
    claim = conjunction(claim, claim);
    sum = sub(add(sum, sum), sum);
  }
  problem.goal = le(sum, integer(6));
  CHECK(decide(problem).verdict == Verdict::invalid);
  problem.claims.push_back(claim);
  CHECK(decide(problem).verdict == Verdict::valid);
}

TEST_CASE("two solvers give the same proof") {
  const Problem problem = parse("x % 4 = 0 \\/ x % 8 = 4 -> x < y -> y % 4 = 0 -> x + 4 <= y");
  std::vector<Fact> facts;
  for (Term claim : problem.claims) {
    facts.push_back({fresh_variable("fact" + std::to_string(facts.size())), claim});
  }
  Term first = Solver().prove(facts, problem.goal);
  REQUIRE(first != nullptr);
  CHECK(show(first) == show(Solver().prove(facts, problem.goal)));
}

TEST_CASE("the watchdog interrupts a call that does not end, and no other") {
  std::atomic<bool> is_interrupted = false;
  Watchdog watchdog(std::chrono::milliseconds(20), [&] {
    is_interrupted = true;
    is_interrupted.notify_one();
  });
  CHECK_FALSE(watchdog.watch([&] { is_interrupted.wait(false); }));
  CHECK(Watchdog(std::chrono::hours(1), [] {}).watch([] {}));
}

}  // namespace
}  // namespace fpcc::solver::testing
