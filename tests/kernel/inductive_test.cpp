// Inductive families: which are admitted, and what may be eliminated into data.
#include "tests/kernel/verdicts.hpp"

using namespace fpcc;
using namespace fpcc::test;

TEST_CASE_FIXTURE(Kernel, "an inductive must be strictly positive") {
  CHECK(read("inductive Good : Type | make (f : Z -> Good)") == "accepted");
  for (const char* field : {"Bad -> False", "(Bad -> Prop) -> Prop", "Bad -> Bad", "List Bad",
                            "let T := Bad in T -> Z"})
    CHECK_SAYS(read("inductive Bad : Type | bad (f : " + std::string(field) + ")"),
               "not strictly positive");
  CHECK_SAYS(read("inductive Bad : Prop -> Prop | bad (f : Bad (Bad True -> False)) : Bad True"),
             "not strictly positive");
}

TEST_CASE_FIXTURE(Kernel, "a left-out argument cannot hide the family") {
  CHECK(read("define Denied (A : Prop) (a : A) : Prop := A -> False") == "accepted");
  // bad (x : Bad) (f : Denied _ x) : Bad
  const kernel::Term* constructor = terms.pi(
      terms.variable(0), terms.pi(omitting("Denied", 1, {terms.variable(0)}), terms.variable(2)));
  CHECK_SAYS(verdict([&] {
               logic.environment.declare({"Bad", term("Prop"), 0, {{"bad", constructor}}});
             }),
             "rejected");
  const kernel::Term* harmless =
      terms.pi(omitting("Denied", 1, {term("trivial")}), terms.variable(1));
  CHECK_SAYS(verdict([&] {
               logic.environment.declare({"Odd", term("Prop"), 0, {{"odd", harmless}}});
             }),
             "not strictly positive");
}

TEST_CASE_FIXTURE(Kernel, "a constructor must build its own family") {
  CHECK_SAYS(read("inductive Bad : Prop | bad : False"), "does not build its inductive");
  CHECK_SAYS(read("inductive Bad (P : Prop) : Prop | bad : P"), "does not build its inductive");
  CHECK_SAYS(read("inductive Bad : Prop -> Prop | bad : Bad (Bad True)"),
             "does not build its inductive");
  CHECK_SAYS(read("inductive Bad : Z -> Prop | bad : Bad"), "a type is expected");
  CHECK_SAYS(read("inductive Bad : Z -> Prop | bad : Bad True"), "expected `Z`");
  CHECK_SAYS(read("inductive Bad : Z | bad"), "not a family of types");
  CHECK_SAYS(read("inductive Bad : 3 -> Prop"), "a type is expected");
  CHECK_SAYS(verdict([&] {
               logic.environment.declare({"Bad", term("Z -> Prop"), 2, {}});
             }),
             "fewer parameters than it claims");
}

TEST_CASE_FIXTURE(Kernel, "an inductive may not be too large for its sort") {
  CHECK_SAYS(read("inductive Bad : Type | bad (A : Type)"), "too large");
  CHECK_SAYS(read("inductive Bad : Type | bad (f : forall (A : Type), A)"), "too large");
  CHECK(read("inductive Some : Prop | some_type (A : Type)") == "accepted");
}

TEST_CASE_FIXTURE(Kernel, "only empty and singleton propositions eliminate into data") {
  CHECK(read(R"(
    inductive Boxed : Prop | boxed (P : Prop)
    inductive Hidden : Z -> Prop | hidden (n : Z) : Hidden (n * 0)
    inductive Extra : Z -> Prop | extra (n k : Z) : Extra n
    inductive Late : Z -> Prop | late (k n : Z) : Late n
    inductive Twice : Z -> Z -> Prop | twice (n k : Z) : Twice n n
    inductive Surplus : Z -> Z -> Prop | surplus (n : Z) : Surplus n 0
    inductive Two : Prop | one | other)") == "accepted");
  for (const std::string family : {"False", "True", "And", "Eq", "Acc"})
    CHECK(logic.find(family + ".rec") != nullptr);
  for (const std::string family :
       {"Or", "Exists", "Boxed", "Hidden", "Extra", "Late", "Twice", "Surplus", "Two"}) {
    CHECK(logic.find(family + ".ind") != nullptr);
    CHECK(logic.find(family + ".rec") == nullptr);
  }
  CHECK_SAYS(prove("Two -> Z", "Two.ind (fun _ => Z) 1 2"), "expected a sort");
}

TEST_CASE_FIXTURE(Kernel, "the derived eliminator demands every case, at the right indices") {
  CHECK(read("inductive Even : Z -> Prop | zero : Even 0 | more (n : Z) (h : Even n) : Even (n + "
             "2)") == "accepted");
  CHECK(prove(R"(forall (P : forall (n : Z), Even n -> Prop), P 0 zero ->
                   (forall (n : Z) (h : Even n), P n h -> P (n + 2) (more n h)) ->
                   forall (n : Z) (h : Even n), P n h)",
              "Even.ind") == "accepted");
  CHECK_SAYS(prove("forall (n : Z), Even n -> n = 0",
                   "Even.ind (fun n _ => n = 0) (refl Z 0) (fun n _ same => same)"),
             "rejected");
  CHECK_SAYS(prove("forall (n : Z), Even n -> n = 0", "Even.ind (fun n _ => n = 0) (refl Z 0)"),
             "rejected");
}

TEST_CASE_FIXTURE(Kernel, "every derived type is itself well typed") {
  CHECK(read("inductive Wide (A : Type) (B : A -> Type) : A -> Z -> Type"
             " | wide (a : A) (b : B a) (f : forall (x : A) (y : B x), Wide x 0) (n : Z) (g : Wide "
             "a n) : Wide a (n + 1)") == "accepted");
  for (const auto& each : logic.constants) {
    INFO(each.first);
    CHECK(verdict([&] {
            kernel::Checker(logic.environment.builtins(), budget).sort_of(each.second->type, {});
          }) == "accepted");
  }
}

TEST_CASE_FIXTURE(Kernel, "an eliminator does not compute on an unknown") {
  CHECK_SAYS(prove("forall (b : Bool), Bool.rec (fun _ => Z) 1 2 b = 1", "fun b => refl Z 1"),
             "rejected");
  CHECK_SAYS(
      prove("forall (f : Z -> Bool), Bool.rec (fun _ => Z) 1 2 (f 0) = 1", "fun f => refl Z 1"),
      "rejected");
  logic.constants["hidden"] = logic.environment.prove("hidden", term("Bool"), term("false"));
  CHECK_SAYS(prove("Bool.rec (fun _ => Z) 1 2 hidden = 1", "refl Z 1"), "rejected");
}
