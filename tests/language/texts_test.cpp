// Right texts are accepted, and wrong ones are refused with a message that says where and why.
#include <doctest/doctest.h>

#include <random>
#include <sstream>

#include "tests/language/support.hpp"

namespace fpcc::language {
namespace {

std::string accepted(const std::string& name) {
  return project_file("tests/language/accepted/" + name + ".proof");
}

std::string repeated(const std::string& part, std::size_t count) {
  std::string text;
  while (count-- > 0) text += part;
  return text;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

void check_refused(const std::string& text, const std::string& reason) {
  const std::string error = outcome_of(text).error;
  INFO(text.substr(0, 300), "\ngave: ", error.substr(0, 1000), "\nwanted: ", reason);
  CHECK(error.find(reason) != std::string::npos);
}

TEST_CASE("right texts are accepted, with the same result each time") {
  for (const std::string name : {"terms", "tactics", "arithmetic"}) {
    const Outcome outcome = outcome_of(accepted(name));
    CHECK(outcome.error == "");
    CHECK(outcome.bytes == outcome_of(accepted(name)).bytes);
  }
}

TEST_CASE("wrong texts are refused for the right reason") {
  std::istringstream lines(project_file("tests/language/refused.txt") + "\n");
  std::string text;
  std::size_t reasons = 0;
  for (std::string line; std::getline(lines, line);) {
    if (line.empty()) {
      CHECK(reasons > 0);
      reasons = 0;
      text.clear();
    } else if (line.starts_with("#> ")) {
      check_refused(text, line.substr(3));
      ++reasons;
    } else {
      text += line + "\n";
    }
  }
}

TEST_CASE("a byte-order mark, CRLF and tabs change nothing") {
  const std::string text = accepted("tactics");
  const std::string bytes = outcome_of(text).bytes;
  CHECK(outcome_of("\xef\xbb\xbf" + replaced(text, "\n", "\r\n")).bytes == bytes);
  const std::string tabbed =
      "lemma a : True /\\ True := by\n\tsplit\n        - trivial\n\t- exact\n\t\ttrivial";
  CHECK(outcome_of(tabbed).error == "");
  check_refused("lemma a : True := \x1b[2J", "unexpected byte 0x1b");
}

TEST_CASE("huge texts and endless computations are refused") {
  const std::size_t many = 20'000;
  for (const std::string start : {"(", "1 + ", "True -> ", "fun x => ", "- ", "let x := 1 in ",
                                  "by exact ", "if 1 < 2 then 1 else "})
    check_refused("define a := " + repeated(start, many) + "1", "nested too deeply");
  for (const std::string start : {"(", "try ", "- ", "skip <;> ", "first | "})
    check_refused("lemma a : True := by " + repeated(start, many), "nested too deeply");
  check_refused("lemma a : True := by intro " + repeated("(", many), "nested too deeply");
  check_refused("define a " + repeated("(x : Z) ", many) + ":= 1", "too many binders");
  check_refused("define a (" + repeated("x ", many) + ": Z) := 1", "too many binders");
  check_refused("define a := " + repeated("9", many), "too long");
  check_refused("lemma a : True := by\n  have h := trivial\n" + repeated("  have h := h\n", many) +
                    "  exact h",
                "too many");
  std::string doubling = "define f0 (x : Z) := x + 1\ndefine g0 (x : Z) := x * x\n";
  for (int i = 1; i <= 40; ++i)
    doubling += replaced(
        replaced("define fN x := fM (fM x)\ndefine gN x := gM (gM x)\n", "N", std::to_string(i)),
        "M", std::to_string(i - 1));
  check_refused(doubling + "lemma a : f40 0 = 0 := refl", "nested too deeply");
  check_refused(doubling + "lemma a : g12 2 = 0 := refl", "grows too large");
}

TEST_CASE("damaged lemmas are accepted or refused with a place, and never crash") {
  std::vector<std::vector<std::string>> lemmas;
  const std::string text = accepted("tactics");
  for (std::size_t at = text.find("\nlemma"); at != std::string::npos;) {
    const std::size_t next = text.find("\nlemma", at + 1);
    std::istringstream words(replaced(text.substr(at, next - at), "\n", " \n"));
    lemmas.emplace_back();
    for (std::string word; std::getline(words, word, ' ');) lemmas.back().push_back(word);
    at = next;
  }
  std::mt19937 random(7);
  std::size_t refused = 0;
  constexpr std::size_t rounds = 3000;
  run_with_stack(CheckLimits{}.depth, [&] {
    const auto development = with_basic_library();
    for (std::size_t round = 0; round < rounds; ++round) {
      std::vector<std::string> words = lemmas[random() % lemmas.size()];
      const std::vector<std::string>& other =
          random() % 2 == 0 ? words : lemmas[round % lemmas.size()];
      words[random() % words.size()] = std::string(other[random() % other.size()]);
      words[2] = "damaged" + std::to_string(round);
      std::string damaged;
      for (const std::string& word : words) damaged += word + " ";
      try {
        development->add({"case", replaced(damaged, " \n", "\n")});
      } catch (const Error& error) {
        INFO(damaged, error.what());
        CHECK(std::string_view(error.what()).starts_with("case:"));
        CHECK(std::string_view(error.what()).find("is not bound") == std::string_view::npos);
        ++refused;
      }
    }
  });
  CHECK(refused > rounds / 2);
  CHECK(refused < rounds);
}

TEST_CASE("a lemma that failed cannot be used later") {
  const auto development = with_basic_library();
  CHECK_THROWS_AS(development->add({"first", "lemma wish : False := by trivial"}), Error);
  CHECK_THROWS_AS(development->add({"second", "lemma result : 1 = 2 := absurd wish"}), Error);
  CHECK(development->theory().find("wish") == nullptr);
  CHECK(development->theory().find("result") == nullptr);
}

}  // namespace
}  // namespace fpcc::language
