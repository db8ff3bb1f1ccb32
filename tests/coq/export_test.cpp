// What can be told of an export from its text. scripts/check-with-coq has Coq itself judge one.
#include "producer/coq/export.hpp"

#include <doctest/doctest.h>

#include <random>

#include "consumer/reader/logic_text.hpp"
#include "consumer/reader/policy_text.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/coq/names.hpp"
#include "producer/logic/encode.hpp"
#include "producer/prover/certify.hpp"

namespace fpcc {
namespace {

using logic::constant;
using logic::Declaration;

const Policy sandbox = stock_policy("sandbox").value_or(Policy{});

Program byte_at(const std::string& index) {
  return assemble(
      "test.s",
      ".entry peek(r0 p: const u8[4]) -> (r0 x: u32)\npeek: LDB r0 := m(r0 + " + index + ")\nRET\n",
      {});
}

const Binary& certified() {
  static const Binary binary = read_binary(certify(byte_at("3"), {sandbox}));
  return binary;
}

coq::Export exported(const Binary& binary, std::string_view lemmas = {}) {
  coq::Export result;
  run_with_stack(CheckLimits{}.depth,
                 [&] { result = coq::export_binary(binary, sandbox, lemmas); });
  return result;
}

// The certified code, with these declarations for lemmas and nothing for a proof.
coq::Export declaring(const std::vector<Declaration>& declarations) {
  std::vector<logic::Encoded> encoded;
  for (const Declaration& declaration : declarations) encoded.push_back(encode(declaration));
  logic::Names table;
  return exported({certified().module,
                   write_section(encoded, table),
                   {{"sandbox", logic::write_section({}, table)}}});
}

bool has(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

std::string on_one_line(std::string text) {
  for (std::size_t at = 0; (at = text.find("\n  ", at)) != std::string::npos;)
    text.replace(at, 3, " ");
  return text;
}

// What Coq's lexer keeps. A string inside a comment would hide its end, so none may open.
std::string without_comments(const std::string& text) {
  std::string kept;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const int change = text.compare(i, 2, "(*") == 0 ? 1 : text.compare(i, 2, "*)") == 0 ? -1 : 0;
    depth += change;
    if (change != 0) ++i;
    if (change == 0 && depth == 0) kept += text[i];
    if (depth < 0 || (depth > 0 && text[i] == '"')) FAIL("a comment is broken at byte ", i);
  }
  REQUIRE(depth == 0);
  return kept;
}

TEST_CASE("the file states the theorem of the code before anything from the certificate") {
  const auto [text, rejection] = exported(certified());
  CHECK(rejection.empty());
  const std::string statement = text.substr(0, text.find("p'"));
  CHECK(has(statement, "Definition safe (w : World) (s : State) : Prop :="));
  CHECK(has(statement, "| running (R : Registers) (M : Memory) (pc : Z) : State"));
  CHECK(has(statement, "0x80000003 (* 0: LDB r0 := m(r0 + 3) *)"));
  CHECK(has(statement, "certified the_policy the_module 67108864 the_signature_0."));
  CHECK(has(text, "Theorem entry_0_is_certified : the_theorem_0.\nProof. exact p'"));
  CHECK(text.ends_with("Print Assumptions entry_0_is_certified.\n"));
  for (const char* word : {"Axiom", "Admitted", "admit.", "Parameter ", "Hypothesis"})
    CHECK_FALSE(has(without_comments(text), word));
  CHECK(exported(certified()).text == text);
}

TEST_CASE("every axiom of the kernel is a lemma with a proof") {
  Budget budget{CheckLimits{}};
  const Logic logic(budget);
  const std::string text = exported(certified()).text;
  for (const auto& [name, declared] : logic.constants) {
    if (declared->role != kernel::Constant::axiom) continue;
    CHECK(has(text, "Lemma " + std::string(name) + " "));
    CHECK(has(text, "Ltac prove_" + std::string(name) + " "));
  }
}

TEST_CASE("arguments that are left out and the types of variables are written in") {
  const logic::Term h = logic::fresh_variable("h");
  const logic::Term truth = constant("True");
  const std::string text =
      declaring({{Declaration::lemma, "pair",
                  logic::implies(constant("False"), logic::conjunction(constant("False"), truth)),
                  lambda(h, logic::apply(constant("both", 2), {h, constant("trivial")}))}})
          .text;
  CHECK(has(text, "fun x'0 : False => both False True x'0 trivial"));
}

TEST_CASE("an arithmetic step keeps its multipliers") {
  const logic::Term x = logic::fresh_variable("x");
  const logic::Term h = logic::fresh_variable("h");
  const logic::Term zero = logic::integer(0);
  const logic::Term claim =
      logic::implies(logic::le(zero, x), logic::le(zero, mul(logic::integer(7), x)));
  const std::string text =
      declaring({{Declaration::lemma, "scale", pi(x, constant("Z"), claim),
                  lambda(x, lambda(h, logic::linear({logic::integer(1), logic::integer(7), h})))}})
          .text;
  const std::string atoms = "(Linear.node x'0 Linear.no_atoms Linear.no_atoms)";
  CHECK(has(on_one_line(text), "Linear.rule " + atoms + " 1 "));
  CHECK(has(on_one_line(text), " 7 (Linear.number 0)"));
}

TEST_CASE("a family whose indices are its first fields takes them as parameters") {
  const logic::Term self = logic::fresh_variable("self");
  const logic::Term n = logic::fresh_variable("n");
  const logic::Term z = constant("Z");
  const logic::Term below = logic::apply(self, {sub(n, logic::integer(1))});
  const std::string text =
      declaring({{.form = Declaration::inductive,
                  .name = "Down",
                  .type = logic::implies(z, logic::sort(0)),
                  .self = self,
                  .constructors = {{"down", pi(n, z, implies(below, logic::apply(self, {n})))}}}})
          .text;
  CHECK(has(text, "_Down (x'0 : Z) : Prop :="));
  CHECK(has(text, "_Down_rec "));
}

TEST_CASE("no name from a binary is read as Coq text or hides a name of the policy") {
  const std::string hostile = "*) \"(*)\n. Axiom cheat : False. (*\xff";
  Binary binary = certified();
  binary.module.entries[0].signature.name = hostile;
  binary.certificates[0].policy = hostile;
  CHECK(without_comments(exported(binary).text) == without_comments(exported(certified()).text));

  const std::string text = without_comments(
      declaring({{Declaration::definition, hostile, logic::sort(0), constant("True")},
                 {Declaration::definition, "safe", logic::sort(0), constant("True")},
                 {Declaration::definition, "the_theorem_0", logic::sort(0), constant("True")}})
          .text);
  CHECK_FALSE(has(text, "Axiom "));
  CHECK(has(text, "_safe : Prop"));
  for (const char* declared : {"Definition safe ", "Definition the_theorem_0 "})
    CHECK(text.find(declared) == text.rfind(declared));
}

TEST_CASE("any text stays inside its comment") {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    std::string text;
    for (auto length = random() % 8; length > 0; --length) text += "(*)\" \na"[random() % 7];
    CHECK(without_comments(coq::comment(text)).empty());
  }
}

TEST_CASE("a forged certificate is exported for Coq to refuse") {
  Binary forged = certified();
  forged.module = byte_at("4").module;
  const auto [text, rejection] = exported(forged);
  CHECK(has(rejection, "does not show this code safe"));
  CHECK(has(text, "LDB r0 := m(r0 + 4)"));
  CHECK(has(text, "Theorem entry_0_is_certified : the_theorem_0.\nProof. exact p'"));
}

TEST_CASE("the theorem is stated, and left unproved, when there is no proof to write") {
  const logic::Term wrong = logic::apply(constant("trivial"), {constant("trivial")});
  for (const coq::Export& result :
       {exported({certified().module}),
        declaring({{Declaration::definition, "wrong", constant("Z"), wrong}}),
        declaring({{Declaration::lemma, "wrong", wrong, wrong}})}) {
    CHECK_FALSE(result.rejection.empty());
    CHECK(has(without_comments(result.text), ": the_theorem_0.\nProof.  Qed."));
  }
}

TEST_CASE("a binary with no lemmas of its own needs the lemma file") {
  const Binary small = read_binary(certify(byte_at("3"), {sandbox}, {.split_lemmas = true}));
  CHECK_THROWS_WITH(exported(small), doctest::Contains("--lemmas"));
  CHECK(exported(small, shared_lemmas()).rejection.empty());
}

TEST_CASE("a damaged certificate gives a file or an error that names the damage") {
  std::mt19937 random(2);
  int files = 0;
  for (int round = 0; round < 30; ++round) {
    Binary binary = certified();
    std::string& section = round % 2 == 0 ? binary.lemmas : binary.certificates[0].proof;
    char& byte = section[random() % section.size()];
    byte = static_cast<char>(byte ^ (8 << (random() % 3)));
    try {
      files += has(without_comments(exported(binary).text), "Theorem entry_0") ? 1 : 0;
    } catch (const Error& error) {
      CHECK(error.failure == Failure::malformed);
    }
  }
  CHECK(files >= 10);
}

}  // namespace
}  // namespace fpcc
