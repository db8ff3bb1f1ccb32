// The kernel computes what the logic text says.
#include <doctest/doctest.h>

#include "consumer/reader/logic_text.hpp"

using namespace fpcc;

namespace {

struct Calculator {
  Budget budget{CheckLimits{}};
  Logic logic{budget};

  std::string value(const std::string& text) {
    const kernel::Term* term = logic.read_term(text);
    kernel::Checker checker(logic.environment.builtins(), budget);
    checker.infer(term, {});
    const mpz_srcptr number = checker.literal(checker.delay(term, nullptr));
    return number == nullptr ? "stuck" : mpz_class(number).get_str();
  }
};

}  // namespace

TEST_CASE_FIXTURE(Calculator, "primitives are exact, and divide as Coq does") {
  CHECK(value("0xffffffffffffffff * 0xffffffffffffffff") ==
        "340282366920938463426481119284349108225");
  CHECK(value("(0 - 7) / 2") == "-4");
  CHECK(value("(0 - 7) % 2") == "1");
  CHECK(value("7 % (0 - 2)") == "-1");
  CHECK(value("7 / 0") == "0");
  CHECK(value("7 % 0") == "7");
  CHECK(value("land (0 - 4) 0xff") == "252");
  CHECK(value("if 3 < 3 then 1 else 2") == "2");
  CHECK(value("if 3 <= 3 then 1 else 2") == "1");
}

TEST_CASE_FIXTURE(Calculator, "eliminators recurse") {
  logic.read("test", R"(
    inductive Tree : Type | leaf (n : Z) | fan (children : Z -> Tree) (extra : Tree)
    define total (t : Tree) : Z :=
      match t : Tree return Z with | leaf n => n | fan _ _ child e => child 1 + child 2 + e end)");
  CHECK(value("total (fan (fun i => fan (fun j => leaf (10 * i + j)) (leaf 0)) (leaf 100))") ==
        "166");
}

TEST_CASE_FIXTURE(Calculator, "memory is little-endian and may be misaligned") {
  CHECK(value("read (write (fun _ => 0) 5 4 0x11223344) 6 2") == "8755");
  CHECK(value("word (write (fun _ => 0xff) 4 1 0) 1") == "4294967040");
}
