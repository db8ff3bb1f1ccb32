// Each typing rule refuses what it must, including the mistakes that have broken other kernels.
#include "tests/kernel/nesting.hpp"
#include "tests/kernel/verdicts.hpp"

using namespace fpcc;
using namespace fpcc::test;
using kernel::Term;

TEST_CASE_FIXTURE(Kernel, "a proof must have the type that is claimed") {
  CHECK(prove("forall (P Q : Prop), P -> Q -> P", "fun P Q p q => p") == "accepted");
  CHECK_SAYS(prove("forall (P Q : Prop), P -> Q -> P", "fun P Q p q => q"), "rejected: expected");
  CHECK_SAYS(prove("False", "trivial"), "expected `False`, found `True`");
  CHECK_SAYS(prove("True", "fun x => x"), "found a function");
  CHECK_SAYS(prove("True", "trivial trivial"), "not a function");
  CHECK_SAYS(prove("3", "3"), "a type is expected");
  CHECK_SAYS(prove("True /\\ False", "both True False trivial trivial"), "expected `False`");
  CHECK_SAYS(prove("(True -> True) -> False -> True", "fun f => f"),
             "expected a function type, found a different one");
  CHECK_SAYS(prove("(True -> True) -> True -> False", "fun f => f"),
             "expected a function type, found a different one");
}

TEST_CASE_FIXTURE(Kernel, "the sorts are stratified, and only Prop is impredicative") {
  CHECK(prove("Prop", "forall (A : Type) (P : Prop), P") == "accepted");
  CHECK(prove("Type", "Prop -> Prop") == "accepted");
  CHECK_SAYS(prove("Type", "Type"), "expected a sort, found a different one");
  CHECK_SAYS(prove("Type", "forall (A : Type), A"), "expected a sort, found a different one");
  CHECK_SAYS(prove("Prop", "True -> Z"), "expected a sort, found a different one");
  CHECK_SAYS(prove("Prop", terms.pi(terms.sort(kernel::large_sort), term("True"))),
             "the largest sort has no type");
}

TEST_CASE_FIXTURE(Kernel, "a let is checked even if it is not used") {
  const auto let = [&](const char* value, const char* type) {
    return terms.node(Term::let, {term(value), term("trivial"), term(type)});
  };
  CHECK(prove("True", let("fun x => x", "Z -> Z")) == "accepted");
  CHECK_SAYS(prove("True", let("trivial", "False")), "expected `False`");
  CHECK_SAYS(prove("True", let("3", "3")), "a type is expected");
  CHECK_SAYS(prove("True", "let f := fun x => x in trivial"), "no goal to meet");
  CHECK(prove("3 = 3", "let x := 3 in refl Z x") == "accepted");
}

TEST_CASE_FIXTURE(Kernel, "a shared open term is checked in each of its contexts") {
  const Term* identity = terms.lambda(terms.variable(0));
  const auto pair = [&](const char* second) {
    return terms.apply(term("both (True -> True)"), {term(second), identity, identity});
  };
  CHECK(prove("(True -> True) /\\ (False -> False)", pair("False -> False")) == "accepted");
  CHECK_SAYS(prove("(True -> True) /\\ (True -> False)", pair("True -> False")),
             "expected `False`, found `True`");
}

TEST_CASE_FIXTURE(Kernel,
                  "equality is decided by the terms, not by a digest or by earlier answers") {
  CHECK_SAYS(prove("1 = 0x100000001", "refl Z 1"), "rejected");
  CHECK_SAYS(prove("1 = 0x10000000000000001", "refl Z 1"), "rejected");
  CHECK_SAYS(prove("0 - 1 = 0xffffffffffffffff", "refl Z (0 - 1)"), "rejected");
  CHECK_SAYS(prove("forall (x y : Z), x = y", "fun x y => refl Z x"), "rejected");
  CHECK_SAYS(prove("forall (f : Z -> Z), f 1 = f 2", "fun f => refl Z (f 1)"), "rejected");
  CHECK_SAYS(prove("forall (x : Z), x + 1 = x - 1", "fun x => refl Z (x + 1)"), "rejected");
  // `first` makes its arguments' difference vanish, which must not leave 1 and 2 equal.
  CHECK(read("define first (a b : Z) : Z := a") == "accepted");
  CHECK(prove("first 0 1 = first 0 2", "refl Z (first 0 1)") == "accepted");
  CHECK_SAYS(prove("first 0 1 = first 0 2 /\\ 1 = 2",
                   "both (first 0 1 = first 0 2) (1 = 2) (refl Z (first 0 1)) (refl Z 1)"),
             "rejected");
  CHECK(prove("forall (f : Z -> Z), Eq (Z -> Z) f (fun x => f x)", "fun f => refl (Z -> Z) f") ==
        "accepted");
  CHECK_SAYS(prove("forall (f : Z -> Z), Eq (Z -> Z) f (fun x => f 0)", "fun f => refl (Z -> Z) f"),
             "rejected");
}

TEST_CASE_FIXTURE(Kernel, "a lemma does not unfold") {
  logic.constants["three"] = logic.environment.prove("three", term("Z"), term("3"));
  CHECK_SAYS(prove("three = 3", "refl Z 3"), "rejected");
}

TEST_CASE_FIXTURE(Kernel, "a loose variable is refused, however its index might wrap") {
  for (const std::size_t index :
       {std::size_t{1}, std::size_t{1} << 16, std::size_t{1} << 32, SIZE_MAX})
    CHECK_SAYS(prove("False -> False", terms.variable(index), 1), "a variable is not bound");
  CHECK_SAYS(verdict([&] { logic.environment.prove("test", terms.variable(0), term("trivial")); }),
             "a variable is not bound");
}

TEST_CASE_FIXTURE(Kernel, "variables are found at any depth") {
  std::string claim;
  for (int i = 0; i < 70; ++i) claim += std::to_string(i) + " = 0 -> ";
  for (std::size_t i = 0; i < 70; ++i) {
    CHECK(prove(claim + std::to_string(i) + " = 0", terms.variable(69 - i), 70) == "accepted");
    CHECK(prove(claim + std::to_string(i + 1) + " = 0", terms.variable(69 - i), 70) != "accepted");
  }
}

TEST_CASE_FIXTURE(Kernel, "nothing is evaluated before it is checked") {
  const std::string forever = "((fun x => x x) (fun x => x x))";
  CHECK_SAYS(prove(forever + " = 0", "refl Z 0"), "rejected");
  CHECK_SAYS(prove("0 = 0", "refl Z " + forever), "rejected");
  CHECK_SAYS(prove("0 = 0", "let y := " + forever + " in refl Z y"), "rejected");
  // Ill typed, though it would compute to 0.
  CHECK_SAYS(prove("0 = 0", "refl Z (ifle Z 0 1 0 True)"), "rejected");
}

TEST_CASE_FIXTURE(Kernel,
                  "left-out arguments come from the goal or the first argument, and are checked") {
  CHECK(read("define first (A B : Prop) (h : A /\\ B) : A := And.ind A B (fun _ => A) (fun a b => "
             "a) h "
             "define absurd (G : Prop) (h : False) : G := False.ind (fun _ => G) h") == "accepted");
  const Term* trivial = term("trivial");
  const Term* last = terms.variable(0);
  CHECK(prove("True /\\ True", omitting("both", 2, {trivial, trivial})) == "accepted");
  CHECK(prove("(True -> False) /\\ True -> True -> False", omitting("first", 2, {last}), 1) ==
        "accepted");
  CHECK(prove("False -> 1 = 2", omitting("absurd", 1, {last}), 1) == "accepted");
  CHECK_SAYS(prove("True /\\ False", omitting("both", 2, {trivial, trivial})), "expected `False`");
  CHECK_SAYS(prove("True \\/ False", omitting("both", 2, {trivial, trivial})),
             "`both` does not prove `Or`");
  CHECK_SAYS(prove("True /\\ False -> False", omitting("first", 2, {last}), 1), "rejected");
  CHECK_SAYS(prove("1 = 2", omitting("refl", 2)), "rejected");
  // A proof cannot be left out, and a recovered argument must have the right type.
  CHECK_SAYS(prove("False /\\ False", omitting("both", 4)), "does not prove");
  CHECK_SAYS(prove("False", omitting("absurd", 2)), "does not prove");
  CHECK_SAYS(prove("False -> Z", omitting("absurd", 1, {last}), 1), "expected a sort");
  CHECK_SAYS(prove("True", omitting("trivial", 1)), "more arguments are left out than there are");
}

TEST_CASE_FIXTURE(Kernel, "a term with left-out arguments does not compute") {
  logic.constants["empty"] = logic.environment.define("empty", term("List Z"), omitting("nil", 1));
  CHECK_SAYS(prove("all Z empty (fun _ => False)", "trivial"), "rejected");
}

TEST_CASE_FIXTURE(Kernel, "only the built-in environment takes axioms") {
  kernel::Environment extension(logic.environment, budget);
  CHECK_SAYS(verdict([&] { extension.assume("bad", term("False")); }), "an axiom cannot be added");
  CHECK_SAYS(read("axiom bad : 3"), "a type is expected");
}

TEST_CASE_FIXTURE(Kernel, "a primitive is known by its role, not its name") {
  kernel::Environment extension(logic.environment, budget);
  logic.constants["my_add"] = extension.prove("add", term("Z -> Z -> Z"), term("fun a b => 0"));
  CHECK_SAYS(prove("my_add 1 2 = 3", "refl Z 3"), "rejected");
  logic.constants["my_le"] = extension.declare({"le", term("Z -> Z -> Prop"), 0, {}})[0];
  CHECK_SAYS(prove("my_le 1 2", terms.node(Term::linear, {term("1")})), "another kind of goal");
}

TEST_CASE_FIXTURE(Kernel, "depth, steps, memory and integers are limited") {
  const Term* deep = term("0");
  const Term* successor = term("add 1");
  for (int i = 0; i < 1'000'000; ++i) deep = terms.apply(successor, {deep});
  budget = Budget(nesting_limits);
  CHECK_SAYS(prove("Z", deep), "exhausted: checking exceeds the limit on nesting");

  const Term* wide = term("0");
  for (int i = 0; i < 200; ++i) wide = terms.apply(term("add"), {wide, wide});
  budget = Budget({.steps = 100'000});
  CHECK_SAYS(prove("Z", wide), "exhausted: checking exceeds the limit on steps");
  budget = Budget({.memory = 100'000});
  CHECK_SAYS(prove("Z", wide), "exhausted: checking exceeds the limit on memory");

  budget = Budget({});
  CHECK(read("define square (x : Z) : Z := x * x") == "accepted");
  CHECK_SAYS(prove("square (square (square (square (square (square 0x10000))))) = 0", "refl Z 0"),
             "exhausted: an integer exceeds");
}

TEST_CASE_FIXTURE(Kernel, "what the system cannot give is a refusal") {
  CHECK_SAYS(verdict([] { run_with_stack(std::size_t{1} << 53, [] {}); }),
             "exhausted: the system has no room for the checker's stack");
  budget = Budget({.steps = SIZE_MAX, .memory = SIZE_MAX});
  CHECK_SAYS(verdict([&] { terms.array<char>(std::size_t{1} << 50); }),
             "exhausted: the system has no more memory");
}

// No checked term leads there, so these give the evaluator and checker one that is not.
TEST_CASE_FIXTURE(Kernel, "a value that is wrongly applied is a refusal, never a crash") {
  kernel::Checker checker(logic.environment.builtins(), budget);
  CHECK_SAYS(verdict([&] { checker.evaluate(term("1 2"), nullptr); }), "not a function");
  kernel::Value* goal = checker.evaluate(term("And True True True"), nullptr);
  CHECK_SAYS(verdict([&] {
               checker.check(omitting("both", 2, {term("trivial"), term("trivial")}), goal, {});
             }),
             "not a function");
}
