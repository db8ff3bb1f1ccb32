// The paper's examples, and bytecode beside assembly.
#include <doctest/doctest.h>

#include "tests/support/modules.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const LinkInput& example(int number, const std::string& policy = "sandbox") {
  return sample("stack/example" + std::to_string(number) + ".stk", policy);
}

}  // namespace

TEST_CASE("Examples 1 and 3: successors, for which overflow is a stop") {
  Sandbox whole(loaded(example(1).bytes));
  CHECK(whole.function()(-8).value == -7);
  CHECK(whole.function()(INT32_MAX).ending == Ending::overflow);
  CHECK_FAILS(rejected, example(1, "total"), "example1.stk:6");
  Sandbox partial(loaded(example(3, "total").bytes, "total"));
  CHECK(partial.function()(6).value == 7);
  CHECK_FAILS(refused, partial.function()(7), "requires");
}

TEST_CASE("Example 2: one client, with each successor") {
  CHECK(Sandbox(loaded(link({example(2), example(1)}).binary)).function("10")(100).value == 102);
  CHECK_FAILS(rejected, link({example(2), example(3)}), "a < 7 and s(0) = a");
  for (const char* policy : {"sandbox", "total"}) {
    const Linked linked =
        link({example(2, policy), example(3, policy)}, {.assumptions = {"b < 6"}});
    Sandbox sandbox(loaded(linked.binary, policy));
    CHECK(sandbox.function("10")(5).value == 7);
    CHECK(sandbox.function("10")(-9).value == -7);
    CHECK_FAILS(refused, sandbox.function("10")(6), "requires");
  }
}

TEST_CASE("Example 4: the frame rule, at a link and at a call") {
  const LinkInput linked{"linked.pcc", link({example(4), example(1)}).binary};
  Sandbox sandbox(loaded(link({linked}).binary));
  CHECK(sandbox.function("widen")(5, 3).value == 6);
  CHECK(sandbox.number_result(1) == 3);
  const auto assuming = [](const std::string& type) {
    return module("user.stk", "import 0: " + type + "\nexport f: (-;-;true -> -;-;true)\nf: ret");
  };
  CHECK_FAILS(
      rejected,
      link({assuming("(-; int, int; s(1) > s(0) -> -; int, int; s(1) > s(0))"), example(1)}),
      "counterexample: s0 = ");
  CHECK_FAILS(rejected, link({assuming("(-; bool; true -> -; int; true)"), example(1)}),
              "must have the export's types");
  CHECK_FAILS(rejected, link({assuming("(x: int; int; true -> x: bool; int; true)"), example(1)}),
              "must keep theirs");
  CHECK_NOTHROW(module("call.stk", R"(
    label succ: forall a: int. (-; int; s(0) = a -> -; int; s(0) = a + 1)
    export f: (x: int; int, int; s(1) < s(0) and x = 3 -> x: int; int, int; s(1) + 1 < s(0) and x = 3)
    f:    call succ
          ret
    succ: pushc 1
          binop +
          ret)"));
}

TEST_CASE("Examples 5 and 6: a jump into a loop, and two entry points") {
  CHECK(Sandbox(loaded(example(5).bytes)).function()(77).value == 5);
  CHECK_NOTHROW(example(5, "total"));
  Sandbox sandbox(loaded(example(6).bytes));
  CHECK(sandbox.function("1")(8).value == 9);
  CHECK(sandbox.number_result(1) == 8);
  CHECK(sandbox.function("2")(-1).value == 0);
}

TEST_CASE("even and odd call one another across two modules") {
  Sandbox sandbox(loaded(link({sample("stack/even.stk"), sample("stack/odd.stk")}).binary));
  for (const int n : {0, 1, 2, 7, 1000}) {
    CHECK(sandbox.function("even")(n).value == 1 - n % 2);
    CHECK(sandbox.function("odd")(n).value == n % 2);
  }
  const Result deep = sandbox.function("even")(INT32_MAX);
  CHECK((deep.ending == Ending::trap && deep.code == 1));
  CHECK_FAILS(rejected, link({sample("stack/even.stk", "total"), sample("stack/odd.stk", "total")}),
              "share no measure");
}

TEST_CASE("bytecode and assembly call each other") {
  const LinkInput& bytecode = module("f.stk", R"(
    import minus: forall a: int, b: int. (-; int, int; s(1) = a and s(0) = b -> -; int; s(0) = a - b)
    export back: forall a: int. (-; int; s(0) = a -> -; int; s(0) = a - 3)
    back: pushc 3
          br minus)");
  const LinkInput& assembly = module("g.s", R"(
    .extern back(r0 n: i32) -> (r0 m: i32) ensures m < n
    .export minus(r0 b: i32, r1 a: i32) -> (r0 d: i32) ensures d == a - b
      SUBS r0 := r1 - r0
      RET
    .entry main() -> (r0 m: i32) ensures m < 10 stack 4
      SUB r31 := r31 - 4
      STW m(r31 + 0) := r7
      MOV r0 := 10
      CALL back
      LDW r7 := m(r31 + 0)
      ADDC r31 := r31 + 4
      RET)");
  CHECK(Sandbox(loaded(link({bytecode, assembly}).binary)).function("main")().value == 7);
}

TEST_CASE("an invariant is proved, and then used") {
  const auto squaring = [](const std::string& invariant) {
    return module("square.stk", R"(
      export square: forall n: int. (i: int, sum: int; int; s(0) = n and n >= 0
                                     -> i: int, sum: int; int; sum = n * n)
      square: pushc 0
              dup
              pop i
              pop sum
      loop:   invariant s(0) = n and 0 <= i and i <= n and )" +
                                    invariant + R"(
              dup
              pushv i
              binop =
              brtrue done
              dup
              pushv sum
              binop +
              pop sum
              pushv i
              pushc 1
              binop +
              pop i
              br loop
      done:   ret)");
  };
  Sandbox sandbox(loaded(squaring("sum = i * n").bytes));
  REQUIRE(sandbox.function()(12, 0, 0).returned());
  CHECK(sandbox.number_result(2) == 144);
  CHECK_FAILS(rejected, squaring("sum = i"), "square.stk:8");
  CHECK_FAILS(rejected, squaring("total = i"), "undefined variable: 'total'");
}
