// The built-in library passes the consumer's checks, and holds the rules of Felty's paper.
#include "producer/library/library.hpp"

#include <doctest/doctest.h>

#include "consumer/io/files.hpp"
#include "producer/language/development.hpp"

namespace fpcc::library {
namespace {

TEST_CASE("the whole library is accepted as one section of a binary") {
  run_with_stack(CheckLimits{}.depth, [] {
    Budget budget({});
    const Logic trusted(budget);
    kernel::Environment environment(trusted.environment, budget);
    CheckedDeclarations checked;
    kernel::Constants table;
    logic::Names names;
    check_declarations(logic::write_section(declarations(), names), trusted, environment, checked,
                       table);
    CHECK(table.size() == names.size());
    CHECK(checked.size() == declarations().size());
  });
}

TEST_CASE("a lemma takes with it only what it needs") {
  logic::Theory theory;
  for (logic::Encoded& declaration : logic::needed(declarations(), {"typed_valid"}))
    theory.add(declaration);
  CHECK(theory.find("typed_valid") != nullptr);
  CHECK(theory.find("safety") == nullptr);
}

TEST_CASE("the paper's rules are in the library, and stronger ones are not") {
  run_with_stack(CheckLimits{}.depth, [] {
    const auto all = development();
    const std::string text = read_file(FPCC_SOURCE_DIR "/tests/library/paper.proof", 1 << 20);
    CHECK_NOTHROW(all->add({"paper.proof", text}));
    const char* without_tag_test =
        "lemma untested (r A : Z -> Prop) (M : Memory) (w : Z) (h : intlist r A M w) : r (w + 1) :="
        " list_readable1 h int_valid (by arith)";
    CHECK_THROWS_WITH(all->add({"text", without_tag_test}), doctest::Contains("cannot prove"));
    const char* overlapping =
        "lemma overlapping (M : Memory) (x : Z) : read (write M 1 4 x) 0 2 = read M 0 2 :="
        " read_write_disjoint M 1 4 x 0 2 (by arith) (by arith)";
    CHECK_THROWS_WITH(all->add({"text", overlapping}), doctest::Contains("cannot prove"));
  });
}

}  // namespace
}  // namespace fpcc::library
