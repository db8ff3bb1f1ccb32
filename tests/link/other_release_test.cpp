// Modules whose lemmas are not the linker's own, as those of another release are not.
#include <doctest/doctest.h>

#include "producer/program/binary_writer.hpp"
#include "tests/support/modules.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

// Much of the library rests on this lemma, and so differs with it.
std::string with_a_lemma_renamed(std::string lemmas) {
  const std::size_t name = lemmas.find("\x08le_trans");
  REQUIRE(name != std::string::npos);
  lemmas[name + 1] = 'L';
  return lemmas;
}

LinkInput of_another_release(const LinkInput& module) {
  Binary binary = read_binary(module.bytes);
  binary.lemmas = with_a_lemma_renamed(binary.lemmas);
  return {module.name, write_binary(binary)};
}

std::int64_t is_even(const Linked& linked, int number) {
  Sandbox sandbox(loaded(linked.binary));
  return sandbox.function("even")(number).value;
}

}  // namespace

TEST_CASE("a module brings the lemmas that the linker lacks, and can be linked again") {
  const LinkInput even = of_another_release(sample("stack/even.stk"));
  const LinkInput& odd = sample("stack/odd.stk");
  CHECK(is_even(link({even, of_another_release(odd)}), 10) == 1);
  const Linked mixed = link({even, odd});
  CHECK(is_even(mixed, 7) == 0);
  CHECK(is_even(link({sample("link/fill.s"), {"mixed", mixed.binary}}), 4) == 1);
}

TEST_CASE("modules that carry no lemmas link with the file that they were made with") {
  const Linked split =
      link({sample("stack/even.stk"), sample("stack/odd.stk")}, {.split_lemmas = true});
  const std::string lemmas = with_a_lemma_renamed(shared_lemmas());
  const Linked again = link({{"split", split.binary}}, {.lemmas = lemmas});
  CHECK(again.binary.find("Le_trans") != std::string::npos);
  CHECK(is_even(again, 10) == 1);
}

TEST_CASE("a carried lemma is checked like any other") {
  Binary binary = read_binary(sample("stack/even.stk").bytes);
  const std::size_t name = binary.lemmas.find("\x08le_trans");
  REQUIRE(name != std::string::npos);
  binary.lemmas[name + 9] ^= 8;  // the first term of its statement
  CHECK_FAILS(rejected, link({{"forged", write_binary(binary)}, sample("stack/odd.stk")}),
              "forged is rejected");
}
