// What is printed reads back as what it was printed from.
#include "consumer/io/source_syntax.hpp"

#include <doctest/doctest.h>

#include <random>

#include "consumer/reader/policy_text.hpp"

using namespace fpcc;

namespace {

Signature parsed(const std::string& text) {
  Tokens tokens("test", text);
  Signature signature = read_signature(tokens, {});
  REQUIRE(tokens.peek().empty());
  return signature;
}

// Replaces each capital letter by a random production, with every grouping spelled out.
std::string expanded(std::string_view text, int depth, std::mt19937& random) {
  static const std::map<char, std::vector<std::string_view>> productions{
      {'E',
       {"n", "7", "1", "0", "s", "(E + E)", "(E - E)", "(E * E)", "(E / E)", "(E % E)", "(-E)",
        "p[E]", "q[E]", "signed(E)"}},
      {'C',
       {"true", "n < s", "E <= E", "E < E", "E == E", "E != E", "E > E", "(C && C)", "(C || C)",
        "!(C)", "(forall j in E .. E: (p[j] < E || C))"}},
      {'T',
       {"int", "const 3", "ref(T)", "offset(-2, T)", "field(1, T)", "record(T, T)", "list(T)",
        "(T | T)", "(T & T)", "rec(x, (T | record(T, x, list(x))))"}}};
  std::string result;
  for (const char symbol : text) {
    const auto found = productions.find(symbol);
    if (found == productions.end()) {
      result += symbol;
    } else {
      const std::size_t choices = depth == 0 ? 2 : found->second.size();
      result += expanded(found->second[random() % choices], depth - 1, random);
    }
  }
  return result;
}

}  // namespace

TEST_CASE("signatures print as they are written") {
  for (const std::string text :
       {"f()", "f(r0 p: const i16[2 * n], r1 n: i32, r2 = 7, r6 = loop) -> (r0 x: u8) stack 16",
        "f(r0 p: u32[n], r1 n: u32) requires n != 0 && (forall k in 1 .. n: p[k - 1] < p[k])",
        "f(r0 a: u32) -> (r0 b: i32) ensures !(b <= -a) || b == a - (1 - a) % 4",
        "f(r1 l: list(list(int)), r2 t: rec(t, const 0 | record(t, int, t)))"})
    CHECK(print_signature(parsed(text)) == text);
}

TEST_CASE("a binary's names cannot pass for part of its contract") {
  const auto printed = [](const std::string& entry, const std::string& parameter,
                          const std::string& result) {
    Signature signature =
        read_policy("", "demand f(r0 x: u32) -> (r0 y: u32) ensures y >= x").demands[0];
    signature.name = entry;
    signature.parameters[0].name = parameter;
    signature.results[0].name = result;
    return print_signature(signature);
  };
  CHECK(printed("10", "x", "y") == "10(r0 x: u32) -> (r0 y: u32) ensures x <= y");
  CHECK(printed("f", "x", "x") == "f(r0 x: u32) -> (r0 x_: u32) ensures x <= x_");
  CHECK(printed("f", "1000", "y && y == 2 * x") ==
        "f(r0 unnamed: u32) -> (r0 unnamed_: u32) ensures unnamed <= unnamed_");
  CHECK(printed("f", "true", "") ==
        "f(r0 true_: u32) -> (r0 unnamed: u32) ensures true_ <= unnamed");
  CHECK(printed("g() ensures \"\n", "x", "y").starts_with(R"("g() ensures \"\x0a"(r0 x)"));
}

TEST_CASE("random formulas and shapes survive printing") {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    const std::string text = expanded(
        "f(r0 p: const u8[n], r1 n: u32, r2 s: i32, r3 q: i16[s], r4 v: T) requires C", 4, random);
    CAPTURE(text);
    const Signature original = parsed(text);
    const Signature again = parsed(print_signature(original));
    CHECK(again.precondition == original.precondition);
    CHECK(again.parameters[4].detail == original.parameters[4].detail);
  }
}

TEST_CASE("slots print by their names, except where a quantifier rebinds them") {
  const Formula first{Formula::slot, 0};
  const Formula ordered{Formula::at_most, 0, {first, {Formula::slot, 65}}};
  CHECK(print_formula(ordered, SlotNames{{0, "n"}, {65, "r1"}}) == "n <= r1");
  CHECK(print_formula({Formula::every, 0, {first, first, ordered}}, SlotNames{{0, "k"}}) ==
        "forall k2 in k .. k: k2 <= slot(65)");
}
