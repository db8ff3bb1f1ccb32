// The elaborator's terms: that they are the kernel's, how they print, and how they are shortened.
#include <doctest/doctest.h>

#include "producer/language/printer.hpp"
#include "producer/language/shorten.hpp"
#include "tests/language/support.hpp"

namespace fpcc::language {
namespace {

// The same for terms that differ only in the names of their bound variables.
std::string nameless(Term term) {
  return logic::pack({logic::encode({.name = "it", .type = term, .value = term})});
}

TEST_CASE("the trusted logic is read exactly as the kernel's reader reads it") {
  Development development;
  for (const std::string& name : development.theory().names()) {
    INFO(name);
    const kernel::Constant& theirs = *development.theory().find(name);
    const Constant& ours = development.environment().at(name);
    CHECK(nameless(ours.type) == nameless(logic::Theory::named(theirs.type)));
    REQUIRE((ours.value != nullptr) == (theirs.role == kernel::Constant::definition));
    if (ours.value != nullptr)
      CHECK(nameless(ours.value) == nameless(logic::Theory::named(theirs.value)));
  }
}

TEST_CASE("terms print as they are written") {
  const auto development = with_basic_library();
  for (const std::string text : {
           "1 - (2 - 3) - 4 * (5 + 6) / (7 % 8)",
           "wrap (-1) + 0xffffffff * 1000000",
           "forall (a b : Z) (M : Memory), a < b -> read M a 4 != b",
           "True \\/ 1 <= 2 /\\ (True \\/ False)",
           "(True -> False) -> (exists (x : Z), x = 1) /\\ not True",
           "cons (some 1) nil",
           "fun x => 1 + (if x <= 0 then 1 else x)",
           "let x := 1 in x + x",
           "match cons 1 nil with | nil => 0 | cons x rest total => x + total end",
       })
    CHECK(print(development->term({"term", text}).term, {&development->environment()}) == text);
}

TEST_CASE("every trusted type and value can be read back from its printed form") {
  Development development;
  for (const std::string& name : development.theory().names()) {
    const Constant& constant = development.environment().at(name);
    const std::string type = print(constant.type);
    INFO(name, " : ", type);
    CHECK(nameless(development.term({"type", type}).term) == nameless(constant.type));
    if (constant.value == nullptr) continue;
    const std::string value =
        print(constant.value, {.environment = &development.environment(), .most_nodes = 100'000});
    INFO(value);
    CHECK(nameless(development.term({"value", value}, {}, constant.type).term) ==
          nameless(constant.value));
  }
}

TEST_CASE("the printer renames, abbreviates and stops") {
  Term outer = logic::fresh_variable("x");
  Term inner = logic::fresh_variable("x");
  CHECK(print(logic::lambda(inner, logic::add(outer, inner))) == "fun x' => x + x'");
  Term first = logic::apply(logic::fresh_variable("R"), {logic::integer(1)});
  const auto name = [&](Term part) { return part == first ? "r1" : ""; };
  CHECK(print(logic::lt(first, outer), {.abbreviation = name}) == "r1 < x");
  Term huge = outer;
  for (int i = 0; i < 100; ++i) huge = logic::mul(huge, huge);
  CHECK(print(huge).size() < 10'000);
}

TEST_CASE("a term can be read over given variables, and errors count from the given line") {
  const auto development = with_basic_library();
  Term n = logic::fresh_variable("n");
  const std::vector<Local> variables{{n, logic::constant("Z")}};
  const Typed claim = development->term({"hint", "n > 0"}, variables);
  CHECK(claim.term == logic::lt(logic::integer(0), n));
  CHECK(claim.type == logic::sort(0));
  CHECK_THROWS_WITH(development->term({"hint", "n +\n m", 40}, variables),
                    "hint:41:2: unknown name `m`");
}

TEST_CASE("a shortened proof restates neither its goal nor its hypotheses") {
  const auto development = with_basic_library();
  Term claim =
      development->term({"claim", "1 <= 2 /\\ (3 <= 4 \\/ False) -> 3 <= 4 /\\ 1 <= 2"}).term;
  Term whole =
      development
          ->term({"proof", "by intro (p, (q | ())); have unused := p; exact (q, p)"}, {}, claim)
          .term;
  Term proof = shorten(whole, development->environment(), Shortening::bold);
  CHECK(print(whole).find("<=") != std::string::npos);
  CHECK(print(proof).find("<=") == std::string::npos);
  CHECK(print(proof).find("unused") == std::string::npos);
  CHECK_NOTHROW(development->theory().add({.name = "it", .type = claim, .value = proof}));
}

}  // namespace
}  // namespace fpcc::language
