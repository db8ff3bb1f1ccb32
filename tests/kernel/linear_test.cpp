// The cutting-planes rule, and the axioms about the primitives.
#include <random>

#include "tests/kernel/verdicts.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

struct Arithmetic : Kernel {
  // The claim has integers x and y, then one hypothesis for each multiplier after the first.
  std::string follows(const std::string& claim, const std::vector<long>& multipliers) {
    kernel::TermList parts{terms.integer(multipliers[0])};
    for (std::size_t i = 1; i < multipliers.size(); ++i)
      parts.insert(parts.end(),
                   {terms.integer(multipliers[i]), terms.variable(multipliers.size() - 1 - i)});
    return prove("forall (x y : Z), " + claim, terms.node(kernel::Term::linear, parts),
                 multipliers.size() + 1);
  }
};

std::string literal(long value) {
  return "(0 " + std::string(value < 0 ? "- " : "+ ") + std::to_string(std::abs(value)) + ")";
}

}  // namespace

TEST_CASE_FIXTURE(Arithmetic, "sound steps are accepted") {
  CHECK(follows("x <= y -> y < 5 -> x <= 4", {1, 1, 1}) == "accepted");
  CHECK(follows("1 <= 2 * x -> 1 <= x", {2, 1}) == "accepted");
  CHECK(follows("x = y -> y <= x", {1, -1}) == "accepted");
  CHECK(follows("(x + y) * (x - y) <= x * x - y * y", {1}) == "accepted");
  CHECK(follows("x < x -> y <= 0", {0, 1}) == "accepted");
  CHECK(follows("wrap x <= x % 0x100000000", {1}) == "accepted");
}

TEST_CASE_FIXTURE(Arithmetic, "unsound steps are refused") {
  CHECK_SAYS(follows("x <= y -> y < 5 -> x <= 3", {1, 1, 1}), "does not follow");
  CHECK_SAYS(follows("x <= y", {0}), "does not follow");
  CHECK_SAYS(follows("x <= y", {1}), "does not follow");
  CHECK_SAYS(follows("x * x <= x", {1}), "does not follow");
  CHECK_SAYS(follows("x / 2 <= x / 3", {1}), "does not follow");
  CHECK_SAYS(follows("x <= 2 * (x / 2)", {1}), "does not follow");
  CHECK_SAYS(follows("x <= y -> y <= x", {1, -1}), "negative multiplier");
  CHECK_SAYS(follows("5 <= 0", {-1}), "negative multiplier");
  CHECK_SAYS(follows("False", {1}), "another kind of goal");
  CHECK_SAYS(follows("True -> 0 <= 0", {1, 1}), "another kind of fact");
  CHECK_SAYS(follows("Eq Bool true true -> 0 <= 0", {1, 1}), "not of integers");
  CHECK_SAYS(prove("0 <= 0", terms.node(kernel::Term::linear, {term("1 + 0")})), "not a literal");
  CHECK_SAYS(prove("0 <= 0", terms.node(kernel::Term::linear, {term("1"), term("1")})),
             "has no proof");
}

TEST_CASE_FIXTURE(Arithmetic, "a polynomial that would grow without bound is refused") {
  std::string power = "x";
  for (int i = 0; i < 40; ++i) power += " * x";
  CHECK_SAYS(follows(power + " <= 0", {1}), "exhausted: a polynomial exceeds");
  const std::string huge = "0x1" + std::string(200, '0');
  CHECK_SAYS(follows(huge + " * (" + huge + " * x) <= 0", {1}), "exhausted: an integer exceeds");
  std::string product = "1";
  for (int i = 0; i < 25; ++i) product += " * (x / " + std::to_string(i + 2) + " + y)";
  CHECK_SAYS(follows(product + " <= 0", {1}), "exhausted: a polynomial exceeds");
}

TEST_CASE_FIXTURE(Arithmetic, "whatever the rule accepts is true of all small integers") {
  std::mt19937 random(1);
  const auto draw = [&](long low, long high) {
    return std::uniform_int_distribution<long>(low, high)(random);
  };
  int accepted = 0;
  for (int round = 0; round < 3000; ++round) {
    const std::array<long, 4> k{draw(-3, 3), draw(-4, 4), draw(-3, 3), draw(-4, 4)};
    const std::string claim = literal(k[0]) + " * x <= " + literal(k[1]) + " -> " + literal(k[2]) +
                              " * x <= " + literal(k[3]);
    if (follows(claim, {draw(-1, 3), draw(-1, 3)}) != "accepted") continue;
    ++accepted;
    for (long x = -9; x <= 9; ++x) CHECK((k[0] * x > k[1] || k[2] * x <= k[3]));
  }
  CHECK(accepted > 100);
}

// An axiom that misdescribed a primitive would prove a false statement about literals.
TEST_CASE_FIXTURE(Arithmetic, "the axioms agree with how the primitives compute") {
  const kernel::Term* evident = terms.node(kernel::Term::linear, {term("1")});
  // Whether the type of the axiom's instance computes to `claim`.
  const auto states = [&](const std::string& instance, std::size_t premises,
                          const std::string& claim) {
    return prove(claim, terms.apply(term(instance), kernel::TermList(premises, evident))) ==
           "accepted";
  };
  const std::vector<long> values{-0x100000001, -256,       -7,        -2, -1, 0, 1, 2, 3, 6,
                                 255,          0x80000000, 0xffffffff};
  for (const long a : values)
    for (const long b : values) {
      const std::string both = " " + literal(a) + " " + literal(b);
      CHECK(states("land_halves" + both, 0, literal(a & b) + " = " + literal(a & b)));
      CHECK(states("land_zero " + literal(b), 0, "0 = 0"));
      CHECK(states((a <= b ? "ifle_then Z" : "ifle_else Z") + both + " 5 6", 1,
                   a <= b ? "5 = 5" : "6 = 6"));
      CHECK(!states((a > b ? "ifle_then Z" : "ifle_else Z") + both + " 5 5", 1, "5 = 5"));
      const std::string rest = literal(b > 0 ? (a % b + b) % b : 0);
      CHECK(states("division" + both, 1,
                   literal(a) + " = " + literal(a) + " /\\ 0 <= " + rest + " /\\ " + rest + " < " +
                       literal(b)) == (b > 0));
    }
}

TEST_CASE_FIXTURE(Arithmetic, "these are all the axioms") {
  std::string axioms;
  for (const auto& [name, constant] : logic.constants)
    if (constant->role == kernel::Constant::axiom) axioms += std::string(name) + " ";
  CHECK(axioms ==
        "division ifle_else ifle_then land_halves land_zero le_antisymmetric le_total "
        "mul_nonnegative one_positive strong_induction ");
}
