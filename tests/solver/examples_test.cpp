// Chosen problems: each valid one is proved and checked, and each invalid one falsified.
#include <doctest/doctest.h>

#include "tests/solver/problem.hpp"

namespace fpcc::solver::testing {
namespace {

std::size_t require_proved(const std::string& text) {
  INFO(text);
  const Problem problem = parse(text);
  CHECK(shared_solver().decide(problem.claims, problem.goal).verdict == Verdict::valid);
  const std::size_t size = checked_proof_size(problem);
  CHECK(size > 0);
  return size;
}

void require_all_proved(std::initializer_list<const char*> texts) {
  for (const char* text : texts) require_proved(text);
}

TEST_CASE("linear goals") {
  require_all_proved({
      "1 <= 2",
      "x = x",
      "x + y = y + x",
      "x <= y -> y <= z -> x <= z",
      "x = y + 1 -> y < x",
      "x <= y /\\ y <= x -> x = y",
      "x < y -> y < x -> False",
      "x < y -> y < x -> P",
      "False -> x <= y",
      "False -> P",
      "1 = 2 -> P",
      "4 * x <= 4 * y + 3 -> x <= y",
      "(x + y) * (x - y) = x * x - y * y",
      "x < 0x100000000000000000000 -> 3 * x < 0x300000000000000000000",
  });
}

TEST_CASE("connectives") {
  require_all_proved({
      "True",
      "x <= y \\/ y <= x",
      "x < y \\/ x = y \\/ y < x",
      "x = y \\/ not (x = y)",
      "not (x = y) -> x <= y -> x < y",
      "not (x < y) -> y <= x",
      "not (not (x = y)) -> x = y",
      "x < y -> not (x = y)",
      "(not (x = y) -> z = 1) -> (x = y -> z = 2) -> 0 < z",
      "((x <= 0 -> y = 1) -> z = 1) -> 0 < x -> z = 1",
      "x = 1 \\/ x = 2 -> y = x \\/ y = 2 * x -> 1 <= y /\\ y <= 4",
      "0 <= x -> x <= 3 -> x = 0 \\/ x = 1 \\/ x = 2 \\/ x = 3",
      "(x <= 0 -> y = 1) \\/ 0 < x \\/ x <= 0",
  });
}

TEST_CASE("opaque propositions") {
  require_all_proved({
      "P /\\ Q -> Q /\\ P",
      "P \\/ Q -> Q \\/ P",
      "P -> (P -> Q) -> (Q -> P -> R) -> R",
      "P -> not P -> x < y",
      "(P -> Q) -> not Q -> not P",
      "(x <= 0 -> P) -> (0 < x -> P) -> P",
      "(x <= 0 -> P) -> (0 < x -> Q) -> P \\/ Q",
      "(P -> 0 <= x -> x < n -> Q) -> P -> x = i % 4 -> 4 <= n -> Q",
      "x = 0 \\/ P -> (P -> Q /\\ 256 <= x) -> not (x = 0) -> Q",
      "(not P -> Q) -> not P -> Q",
      "((P -> Q) -> R) -> (P -> S) -> (S -> Q) -> R",
      "(P -> x < 0) -> 0 <= x -> not P \\/ Q",
  });
}

TEST_CASE("what needs cases on an opaque proposition is valid but has no proof") {
  for (const char* text : {"P \\/ not P", "not (not P) -> P", "(P -> Q) -> (not P -> Q) -> Q"}) {
    const Problem problem = parse(text);
    CHECK(shared_solver().decide(problem.claims, problem.goal).verdict == Verdict::valid);
    CHECK(checked_proof_size(problem) == 0);
  }
}

TEST_CASE("integers are not rationals") {
  require_all_proved({
      "not (2 * x = 2 * y + 1)",
      "6 * x + 10 * y = 4 * z + 1 -> P",
      "1 <= 3 * x - 3 * y -> 3 * x - 3 * y <= 2 -> False",
      // The example of Pugh's Omega test, which no single elimination refutes.
      "27 <= 11 * x + 13 * y -> 11 * x + 13 * y <= 45 -> 0 <= 7 * x - 9 * y + 10 -> "
      "7 * x - 9 * y <= 4 -> False",
  });
}

TEST_CASE("quotients, remainders and conditionals") {
  require_all_proved({
      "x % 4 < 4",
      "7 / 2 = 3 /\\ (0 - 7) % 2 = 1",
      "(x + 4) % 4 = x % 4",
      "x / 2 / 2 = x / 4",
      "x / 256 / 256 / 256 = x / 0x1000000",
      "x % 0x100000000 % 256 = x % 256",
      "x = y -> x / 16 = y / 16",
      "0 <= x -> x <= 0xffffffff -> x % 0x100000000 = x",
      "(x % 0x100000000 + y) % 0x100000000 = (x + y) % 0x100000000",
      "(x % 0x100000000 * 12345) % 0x100000000 = (x * 12345) % 0x100000000",
      "((x - y) % 0x100000000 + y) % 0x100000000 = x % 0x100000000",
      ("x % 256 + 256 * (x / 256 % 256) + 65536 * (x / 65536 % 256) + "
       "0x1000000 * (x / 0x1000000 % 256) = x % 0x100000000"),
      "0 <= a /\\ a < 256 /\\ 0 <= b /\\ b < 256 -> (a + 256 * b + 65536 * c) / 256 % 256 = b",
      "x % 2 + 2 * (x / 2 % 2) + 4 * (x / 4 % 2) + 8 * (x / 8 % 2) + 16 * (x / 16 % 2) = x % 32",
      "x % 4 = 0 -> y % 4 = 0 -> x < y -> x + 4 <= y",
      "0 <= x -> x <= 0xffffffff -> x * 0xcccccccd / 0x400000000 = x / 5",
      "0 < b -> a % b < b",
      "x <= (if x <= y then y else x)",
      "0 <= (if x < 0 then 0 - x else x)",
      "(if x <= y then x else y) + (if x <= y then y else x) = x + y",
  });
}

TEST_CASE("products") {
  require_all_proved({
      "0 <= x * x",
      "0 <= x -> 0 <= y -> 0 <= x * y",
      "x < 0 -> y < 0 -> 0 < x * y",
      "0 <= z -> x <= y -> x * z <= y * z",
      "x = y -> x * z = y * z",
      "0 <= i -> i < h -> 0 <= j -> j < w -> i * w + j < h * w",
      "0 <= x -> x <= 255 -> 0 <= y -> y <= 255 -> x * y <= 65025",
      "0 <= a -> a <= b -> 0 <= c -> c <= d -> a * c <= b * d",
      "0 <= a -> 0 < b -> 0 <= a / b /\\ a / b <= a",
      "0 <= a -> a < b -> a % b = a",
      "0 < b -> a * b / b = a",
      "x * y = 0 -> x = 0 \\/ y = 0",
  });
}

TEST_CASE("equations are put into products") {
  require_all_proved({
      "a = b -> c = d -> a * c = b * d",
      "x <= y -> y <= x -> x * x * x = y * x * y",
      "m = n - 1 -> 2 * s = m * (m + 1) -> 2 * (s + n) = n * (n + 1)",
      "f = x * g -> z = y * x -> f * y = k -> g * z = k",
      "x = p * a + q * b -> y = r * a + s * b -> x - k * y = (p - k * r) * a + (q - k * s) * b",
      "b % 2 = 1 -> 2 * h <= b -> b < 2 * h + 2 -> c = 2 * a -> a + c * h = a * b",
      "y = x \\/ y = x + 1 -> x * z = y * z \\/ x * z + z = y * z",
      "0 < b -> a = q * b + r -> 0 <= r -> r < b -> q = a / b",
  });
}

TEST_CASE("bounds that only follow from several facts are multiplied") {
  require_all_proved({
      "0 <= l -> l < h -> h <= 65536 -> m = (l + h) / 2 -> m * m % 0x100000000 = m * m",
      "0 <= i -> i < n -> n <= 1000 -> i * i * i < 1000000000",
      "0 <= i -> i <= d -> n < i * i -> n < d * d",
      "0 <= y -> y < k -> k = h -> v = w -> 0 <= x -> x < v -> y * v + x < w * h",
      "0 <= i -> i < a -> 0 <= j -> j < b -> 0 <= k -> k < c -> (i * b + j) * c + k < a * b * c",
  });
}

TEST_CASE("an answer names the lemmas about products that it needs") {
  const Problem problem = parse("a < b -> x = y + 1 -> x * z = y * z + z");
  const Answer answer = shared_solver().decide(problem.claims, problem.goal);
  CHECK(answer.core == std::vector<std::size_t>{1});
  CHECK(answer.lemmas.size() == 1);
}

TEST_CASE("invalid goals have a counterexample and no proof") {
  for (const char* text :
       {"False", "P", "x <= y", "x <= y -> x < y", "P \\/ Q -> P", "(x + 1) % 4 = x % 4 + 1",
        "x <= y -> x % 0x100000000 <= y % 0x100000000", "x <= y -> x * z <= y * z", "0 < x * x",
        "(x < 0 -> P) -> (0 < x -> P) -> P", "(if x <= y then x else y) = x",
        "0 < b -> a % b < b - 1", "x * z = y * z -> x = y", "m = n - 1 -> m * m = n * n - 2 * n"}) {
    INFO(std::string(text));
    const Problem problem = parse(text);
    const Answer answer = shared_solver().decide(problem.claims, problem.goal);
    REQUIRE(answer.verdict == Verdict::invalid);
    CHECK_FALSE(answer.may_be_spurious);
    CHECK(falsifies(answer, problem));
    CHECK(checked_proof_size(problem) == 0);
  }
}

TEST_CASE("a counterexample that may be spurious says so") {
  for (const char* text : {"not (x * x = 2 * y * y + 3)", "b = 0 -> a / b = 0"}) {
    const Problem problem = parse(text);
    const Answer answer = shared_solver().decide(problem.claims, problem.goal);
    CHECK(answer.verdict == Verdict::invalid);
    CHECK(answer.may_be_spurious);
  }
}

TEST_CASE("the core names the facts that matter") {
  const Problem problem = parse("a < b -> x < y -> P \\/ Q -> y / 2 < z -> c = 1 -> x < 2 * z");
  CHECK(shared_solver().decide(problem.claims, problem.goal).core ==
        std::vector<std::size_t>{1, 3});
}

TEST_CASE("proofs are small, whatever else is known") {
  const std::string noise = "a = 1 \\/ a = 2 -> (b < 0 -> R) -> c = d / 4 /\\ e < f -> ";
  CHECK(require_proved(noise + "x <= y -> x <= y") <= 3);
  CHECK(require_proved(noise + "x <= y -> y <= z -> x <= z") <= 10);
  CHECK(require_proved(noise + "(x < n -> P) -> x + 4 <= n -> P") <= 10);
  CHECK(require_proved(noise + "x = y \\/ x = y - 9 -> y < n -> x < n") <= 25);
}

}  // namespace
}  // namespace fpcc::solver::testing
