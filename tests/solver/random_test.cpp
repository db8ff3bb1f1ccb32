// Seeded random problems: each is either proved to the kernel or falsified by evaluation.
#include <doctest/doctest.h>

#include <random>

#include "tests/solver/problem.hpp"

namespace fpcc::solver::testing {
namespace {

using namespace logic;

class Generator {
 public:
  explicit Generator(unsigned seed) : random_(seed) {}

  Problem comparisons() {
    Problem problem{variables_};
    for (int i = between(2, 5); i > 0; --i) problem.claims.push_back(formula(between(0, 2)));
    problem.goal = formula(between(0, 2));
    return problem;
  }

  // Opaque atoms occur only in premises, conclusions and the goal, under And and Or.
  Problem rules() {
    Problem problem{variables_};
    for (int i = between(4, 9); i > 0; --i) {
      Term conclusion = positive(between(0, 1));
      problem.claims.push_back(between(0, 4) == 0 ? conclusion : implies(positive(1), conclusion));
    }
    problem.goal = positive(between(0, 1));
    return problem;
  }

  // Thin slabs in skew directions, which hold rational points but often no integer one.
  Problem slabs() {
    Problem problem{variables_, {}, constant("False")};
    for (int i = 0; i < 3; ++i) {
      Term sum = integer(between(-50, 50));
      for (std::size_t j = 0; j < 3; ++j)
        sum = add(sum, mul(integer(between(-20, 20)), unknown(j)));
      problem.claims.push_back(conjunction(le(integer(0), sum), le(sum, integer(between(0, 20)))));
    }
    return problem;
  }

  // Two ways of computing one word, or, if `is_wrong`, two that may differ.
  Problem words(bool is_wrong) {
    Problem problem{variables_};
    for (std::size_t i = 0; i < 3; ++i) {
      problem.claims.push_back(conjunction(le(integer(0), unknown(i)), lt(unknown(i), power(32))));
    }
    const auto [plain, disguised] = word(2);
    problem.goal = eq(is_wrong ? word(1).first : plain, disguised);
    return problem;
  }

 private:
  int between(int low, int high) {
    return low + static_cast<int>(random_() % static_cast<unsigned>(high - low + 1));
  }
  Term unknown(std::size_t i) const { return variables_[i].first; }
  Term any_unknown() { return unknown(random_() % 3); }
  static Term power(int bits) { return integer(mpz_class(1) << static_cast<unsigned>(bits)); }
  static Term high(Term x, int bits) { return call("div", {x, power(bits)}); }
  static Term low(Term x, int bits) { return call("mod", {x, power(bits)}); }

  Term number(int depth) {
    if (depth == 0) return between(0, 3) == 0 ? integer(between(-4, 4)) : any_unknown();
    Term a = number(depth - 1);
    Term b = number(between(0, depth - 1));
    switch (between(0, 6)) {
      case 0: return mul(integer(between(-5, 5)), a);
      case 1: return call("div", {a, integer(between(1, 6))});
      case 2: return call("mod", {a, integer(between(1, 6))});
      case 3: return call("ifle", {constant("Z"), a, b, number(0), number(0)});
      case 4: return sub(a, b);
      default: return add(a, b);
    }
  }

  Term formula(int depth) {
    Term a = depth == 0 ? number(between(0, 2)) : formula(depth - 1);
    Term b = depth == 0 ? number(between(0, 1)) : formula(between(0, depth - 1));
    switch (between(0, 3)) {
      case 0: return depth == 0 ? eq(a, b) : call("not", {a});
      case 1: return depth == 0 ? lt(a, b) : implies(a, b);
      case 2: return depth == 0 ? le(a, b) : conjunction(a, b);
      default: return depth == 0 ? le(b, a) : disjunction(a, b);
    }
  }

  Term positive(int depth) {
    if (depth == 0) return between(0, 2) == 0 ? formula(0) : unknown(3 + random_() % 4);
    Term a = positive(depth - 1);
    Term b = positive(depth - 1);
    return between(0, 1) == 0 ? conjunction(a, b) : disjunction(a, b);
  }

  std::pair<Term, Term> word(int depth) {
    if (depth == 0) {
      Term x = any_unknown();
      return {x, x};
    }
    const auto [a, a2] = word(depth - 1);
    const auto [b, b2] = word(between(0, depth - 1));
    const int i = between(1, 16);
    const int j = between(1, 15);
    switch (between(0, 6)) {
      case 0: return {high(a, i + j), high(high(a2, i), j)};
      case 1: return {low(high(a, i), j), high(low(a2, i + j), i)};
      case 2: return {low(add(a, b), i), low(low(add(b2, a2), 32), i)};
      case 3: return {low(sub(a, b), 32), low(add(a2, low(sub(integer(0), b2), 32)), 32)};
      case 4: return {low(a, 32 - i), high(low(mul(a2, power(i)), 32), i)};
      case 5:
        return {low(mul(a, power(i + j)), 32), low(mul(low(mul(a2, power(i)), 32), power(j)), 32)};
      default: return {a, add(low(a2, i), mul(power(i), high(a2, i)))};
    }
  }

  std::mt19937 random_;
  std::vector<std::pair<Term, Term>> variables_{
      {fresh_variable("x"), constant("Z")}, {fresh_variable("y"), constant("Z")},
      {fresh_variable("z"), constant("Z")}, {fresh_variable("P"), sort(0)},
      {fresh_variable("Q"), sort(0)},       {fresh_variable("R"), sort(0)},
      {fresh_variable("S"), sort(0)}};
};

void require_settled(int count, const std::function<Problem(int)>& generate) {
  int valid = 0;
  for (int i = 0; i < count; ++i) {
    Problem problem = generate(i);
    INFO(show(problem));
    const Answer answer = shared_solver().decide(problem.claims, problem.goal);
    CHECK(answer.verdict != Verdict::undecided);
    if (answer.verdict == Verdict::invalid) {
      CHECK(falsifies(answer, problem));
      CHECK(checked_proof_size(problem) == 0);
    } else {
      ++valid;
      CHECK(checked_proof_size(problem) > 0);
      Problem core{problem.variables, {}, problem.goal};
      for (const std::size_t position : answer.core)
        core.claims.push_back(problem.claims[position]);
      CHECK(shared_solver().decide(core.claims, core.goal).verdict == Verdict::valid);
    }
  }
  CHECK(valid >= count / 8);
  CHECK(valid <= count - count / 8);
}

TEST_CASE("random comparisons under every connective") {
  Generator generator(1);
  require_settled(300, [&](int) { return generator.comparisons(); });
}

TEST_CASE("random rules about opaque propositions") {
  Generator generator(2);
  require_settled(200, [&](int) { return generator.rules(); });
}

TEST_CASE("random thin slabs") {
  Generator generator(3);
  require_settled(100, [&](int) { return generator.slabs(); });
}

TEST_CASE("random identities of words") {
  Generator generator(4);
  require_settled(45, [&](int i) { return generator.words(i % 3 == 0); });
}

}  // namespace
}  // namespace fpcc::solver::testing
