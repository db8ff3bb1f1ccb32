// The loader states the theorem itself, from the host's policy and the words that will run.
#include "consumer/loader/statement.hpp"
#include "producer/library/library.hpp"
#include "producer/logic/encode.hpp"
#include "tests/prover/certifying.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const std::string first_byte =
    ".entry f(r0 p: const u8[4]) -> (r0 y: u8)\n STW m(r31 - 4) := r0\n LDB r0 := m(r0 + 3)\n "
    "RET\n";
const std::string with_stack = "read arguments write stack";

Binary sample() {
  static const Binary binary = certified(replaced(first_byte, "\n", " stack 4\n"));
  return binary;
}

// A binary whose certificate is these declarations, which may name the loader's.
Binary forged(const std::vector<logic::Declaration>& declarations) {
  Binary binary = sample();
  logic::Names table;
  binary.lemmas = logic::write_section({}, table, {"True"});
  table.insert(table.end(), {"policy_", "code_", "imports_", "module_", "signature_", "theorem_"});
  std::vector<logic::Encoded> encoded;
  for (const logic::Declaration& each : declarations) encoded.push_back(logic::encode(each));
  binary.certificates = {{"sandbox", logic::write_section(encoded, table)}};
  return binary;
}

}  // namespace

TEST_CASE("a proof holds under any policy that grants what it uses, and no other") {
  CHECK(loading(sample(), "basic") == "accepted");
  CHECK(loading(sample(), with_stack) == "accepted");
  CHECK_SAYS(
      loading(sample(), "read arguments"),
      "rejected: its proof, made for policy `sandbox`, does not show this code safe under `own`");
  CHECK_SAYS(loading(sample(), "write stack"), "rejected");
  CHECK_SAYS(loading(certified(first_byte, "basic"), "sandbox"), "rejected");
  CHECK_SAYS(loading(certified(".entry f() -> (r0 y: u8)\n RET\n", "basic"), "sandbox"),
             "rejected");
}

TEST_CASE("a binary may carry a proof for each of several policies") {
  Binary binary = sample();
  binary.certificates.insert(binary.certificates.begin(), {"own", "junk"});
  CHECK(loading(binary, with_stack) == "accepted");
  binary.certificates.clear();
  CHECK_SAYS(loading(binary), "carries no proof");
}

TEST_CASE("the proof is of these words and this signature") {
  const auto changed = [](const std::string& from, const std::string& to) {
    Binary binary = sample();
    binary.module =
        assemble("changed.s", replaced(replaced(first_byte, "\n", " stack 4\n"), from, to)).module;
    return loading(binary);
  };
  CHECK(changed("r0 + 3", "r0 + 3 ") == "accepted");
  CHECK_SAYS(changed("r0 + 3", "r0 + 4"), "an arithmetic step does not follow");
  CHECK_SAYS(changed("u8[4]", "u8[3]"), "an arithmetic step does not follow");
  CHECK_SAYS(changed("stack 4", "stack 3"), "an arithmetic step does not follow");
  CHECK_SAYS(changed("stack 4", "stack 4 ensures y == 0"), "rejected");
  CHECK_SAYS(changed("RET", "ILLEGAL"), "rejected");
  CHECK_SAYS(changed("RET", "JMP r6"), "rejected");
}

TEST_CASE("a certificate cannot choose what it proves") {
  using logic::constant;
  using logic::Declaration;
  CHECK_SAYS(loading(forged({})), "expected `the theorem`");
  CHECK_SAYS(loading(forged({{Declaration::lemma, "easy", constant("True"), constant("trivial")}})),
             "expected `the theorem`, found `True`");
  // Its own `safe`, `certified` or `the theorem` is only another constant.
  for (const char* name : {"safe", "certified", "the theorem"})
    CHECK_SAYS(loading(forged({{Declaration::definition, name, logic::sort(0), constant("True")},
                               {Declaration::lemma, "easy", constant(name), constant("trivial")}})),
               "expected `the theorem`, found");
  CHECK_SAYS(
      loading(forged({{Declaration::lemma, "itself", constant("theorem_"), constant("itself")}})),
      "the logic has no constant `itself`");
  // There is no form for an axiom or an eliminator.
  Binary binary =
      forged({{Declaration::lemma, "assumed", constant("theorem_"), constant("theorem_")}});
  std::string& proof = binary.certificates[0].proof;
  proof[proof.find("assumed") - 2] = 3;
  CHECK_SAYS(loading(binary), "a declaration's form is 3");
}

TEST_CASE("every entry point needs its own proof") {
  Binary binary = certified(".entry f()\n RET\n.entry g()\n RET\n ILLEGAL\n");
  CHECK(loading(binary) == "accepted");
  for (std::size_t i = 0; i < 2; ++i) {
    Binary moved = binary;
    moved.module.entries[i].address = binary.module.segments[0].base + 2;
    CHECK_SAYS(loading(moved), "rejected");
  }
}

TEST_CASE("a lemma is reused only if it and all that it depends on are the same") {
  using logic::constant;
  using logic::Declaration;
  const auto with_claim = [](const char* claim) {
    Binary binary = sample();
    logic::Names table;
    binary.lemmas = logic::write_section(
        {logic::encode({Declaration::definition, "claim", logic::sort(0), constant(claim)}),
         logic::encode({Declaration::lemma, "holds_", constant("claim"), constant("trivial")})},
        table);
    return write_binary(binary);
  };
  Loader loader;
  const auto load = [&](const std::string& bytes) {
    return verdict([&] { loader.load(bytes, policy_of("sandbox")); });
  };
  CHECK(load(with_claim("True")).find("holds_") == std::string::npos);
  CHECK_SAYS(load(with_claim("False")), "in `holds_`: expected `claim`");
  CHECK_SAYS(load(with_claim("False")), "in `holds_`: expected `claim`");
  CHECK(load(write_binary(sample())) == "accepted");
}

TEST_CASE("checked lemmas cost nothing the second time, and may be kept in a file of their own") {
  const std::string split =
      write_binary(certified(".entry f()\n RET\n", "sandbox", {.split_lemmas = true}));
  const auto load = [&](Loader& loader, const std::string& lemmas) {
    return verdict([&] { loader.load(split, policy_of("sandbox"), lemmas); });
  };
  Loader loader;
  CHECK_SAYS(load(loader, ""), "in a separate file");
  CHECK(load(loader, sample().lemmas) != "accepted");
  CHECK(load(loader, shared_lemmas()) == "accepted");
  // Each attempt gets further with the same small budget, because it keeps what it has checked.
  Loader frugal({.steps = 1'000'000});
  CHECK_SAYS(load(frugal, shared_lemmas()), "exhausted");
  int attempts = 0;
  while (load(frugal, shared_lemmas()) != "accepted") REQUIRE(++attempts < 100);
}
