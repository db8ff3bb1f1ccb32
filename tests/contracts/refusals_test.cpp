// What is wrong is refused at its own line, and what a binary says is what was proved.
#include "consumer/io/source_syntax.hpp"
#include "tests/contracts/compiling.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const std::string doubling =
    R"(/*@ logic integer twice(integer n) = n <= 0 ? 0 : twice(n - 1) + 2; */
/*@ requires 0 <= n <= 100 && \valid(out) && \valid(spare);
    assigns *out;
    ensures *out == twice(n); */
void f(int n, int *out, int *spare) {
  int sum = 0, other = 0;
  /*@ loop invariant 0 <= i <= n && sum == 2 * i;
      loop invariant sum == twice(i);
      loop assigns i, sum;
      loop variant n - i; */
  for (int i = 0; i < n; i++) sum += 2;
  *out = sum + other;
}
)";

const std::string squares =
    R"(/*@ logic integer twice(integer n) = n <= 0 ? 0 : twice(n - 1) + 2;
    lemma squared: \forall integer n; twice(n * n) == 2 * n * n; */
int f(int n) { return n; }
)";

}  // namespace

TEST_CASE("each wrong clause is refused at its own line") {
  CHECK(compiling(doubling) == "accepted");
  const auto with = [](const char* from, const char* to) {
    return compiling(replaced(doubling, from, to));
  };
  CHECK_SAYS(with("*out == twice(n)", "*out == twice(n + 1)"), "rejected: t.c:4:");
  CHECK_SAYS(with("sum == twice(i)", "sum == twice(n)"), "rejected: t.c:8:");
  CHECK_SAYS(with("assigns i, sum", "assigns i"), "rejected: t.c:9:");
  CHECK_SAYS(with("sum += 2;", "{ sum += 2; *out = 1; }"), "rejected: t.c:9:");
  CHECK_SAYS(with("variant n - i", "variant n + i"), "rejected: t.c:10:");
  CHECK_SAYS(with("variant n - i", "variant 5 - i"), "rejected: t.c:10:");
  CHECK_SAYS(with("*out = sum", "*spare = 0; *out = sum"), "rejected: t.c:12:");
  CHECK_SAYS(with("twice(n - 1)", "twice(n + 1)"),
             "rejected: t.c:1:19: `twice` is not well founded");
  CHECK_SAYS(with("n <= 0 ?", "n == 0 ?"), "is not well founded");
}

TEST_CASE("a variant and a measure are checked under any policy") {
  CHECK_SAYS(compiling(replaced(doubling, "variant n - i", "variant i"), "sandbox"),
             "rejected: t.c:10:");
  CHECK_SAYS(compiling("/*@ decreases n; */ int f(int n) { return n > 0 ? f(n) : 0; }", "sandbox"),
             "fail to fall at the call");
}

TEST_CASE("under total, nothing may stop, and recursion needs a bounded measure") {
  CHECK_SAYS(compiling("int f(int n) { return n + 1; }"), "`n + 1` can stop the machine");
  CHECK_SAYS(compiling("int f(int n) { return 9 / n; }"), "can stop the machine");
  const std::string recursive = "int f(int n) { return n > 0 ? f(n - 1) ^ 1 : 0; }";
  CHECK_SAYS(compiling(recursive), "needs a `decreases`");
  CHECK_SAYS(compiling("/*@ decreases n; */" + recursive), "may run out of stack");
  CHECK(compiling("/*@ requires n < 99; decreases n; */" + recursive) == "accepted");
}

TEST_CASE("behaviors must be complete and disjoint if they say so") {
  const std::string source = R"(/*@ behavior up: assumes x > 0; ensures \result == 1;
    behavior down: assumes x <= 0; ensures \result == 0;
    complete behaviors;
    disjoint behaviors up, down; */ int f(int x) { return x > 0; })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "x <= 0", "x < 0")), "rejected: t.c:3:");
  CHECK_SAYS(compiling(replaced(source, "x <= 0", "x <= 1")), "rejected: t.c:4:");
}

TEST_CASE("what is not supported is an error that names it") {
  const auto before = [](const std::string& annotation) {
    return compiling("/*@ " + annotation + " */ int f(int n) { return n; }");
  };
  CHECK_SAYS(before("axiom all: 1 == 2;"), "`axiom` is not supported");
  CHECK_SAYS(before("lemma fine: 1 == 1; axiom all: 1 == 2;"), "`axiom` is not supported");
  CHECK_SAYS(before("axiomatic A { logic integer g(integer n); axiom all: g(1) == 2; }"),
             "`axiom` is not supported");
  CHECK_SAYS(before("axiomatic A { logic integer g(integer n); }"), "`g` needs a definition");
  CHECK_SAYS(before("inductive p(integer n) { case z: p(0); }"), "`inductive` is not supported");
  CHECK_SAYS(before("exits n > 0;"), "`exits` is not supported");
  CHECK_SAYS(compiling("/*@ terminates \\true; */ int f(int n) { return n; }", "sandbox"),
             "certify with `--policy total`");
  CHECK_SAYS(before("assigns \\nothing \\from n;"), "`\\from` is not supported");
  CHECK_SAYS(before("ensures \\sum(0, n, \\lambda integer k; k) > 0;"), "`\\sum` is not supported");
  CHECK_SAYS(before("requires \\old(n) > 0;"), "`\\old` belongs in an `ensures`");
}

TEST_CASE("a `requires` that a host could not decide is refused") {
  CHECK_SAYS(
      compiling("/*@ requires \\forall integer k; k > n ==> k != 0; */ int f(int n) { return n; }"),
      "needs both bounds");
  const std::string source = R"(/*@ requires \valid_read(a + (0 .. n-1));
    requires n <= 0 || a[0] == 1; */ int f(const int *a, int n) { return n; })";
  CHECK(compiling(source) == "accepted");
  CHECK_SAYS(compiling(replaced(source, "n <= 0", "n < 0")), "a host could not decide");
  const std::string summed =
      R"(.function sum(a: u8[], n) decreases n = if n <= 0 then 0 else sum(a, n - 1) + a[n - 1]
    .entry f(r0 a: const u8[n], r1 n: u32) requires sum(a, n) < 9
    RET)";
  CHECK(certifying(summed) == "accepted");
  CHECK_SAYS(certifying(replaced(summed, "sum(a, n) <", "sum(a, n + 1) <")), "could not decide");
  CHECK_SAYS(certifying(replaced(summed, "sum(a, n - 1)", "sum(a, n)")),
             "test.s:1: the function `sum` is not well founded");
}

TEST_CASE("an open goal is printed in a form that can be filled in") {
  const std::string refusal = compiling(squares);
  CHECK_SAYS(refusal, "rejected: t.c:2: cannot prove the lemma `squared`");
  const std::string goal = refusal.substr(refusal.find("# given"));
  CHECK_SAYS(compiling(squares, "total", goal), "rejected: t.proof:");
  const std::string general = R"(lemma general (n : Z) : 0 <= n -> twice n = 2 * n := by
  strong_induction n ih
  intro natural
  by_cases small : n <= 0
  - arith [twice_equation n]
  - arith [twice_equation n, ih (n - 1) (by arith) (by arith)]

)";
  const std::string filled = replaced(goal, "skip", "arith [general (n * n) (by arith)]");
  CHECK(compiling(squares, "total", general + filled) == "accepted");
  CHECK_SAYS(compiling(squares, "total", "lemma squared (n : Z) : n <= n := by arith"),
             "proves something else");
  CHECK_SAYS(compiling(squares, "total", "axiom squared : False"), "cannot add an axiom");
}

TEST_CASE("the consumer rejects a contract that was changed after it was proved") {
  const Binary binary = read_binary(c::certify({"t.c", doubling}, {policy_of("total")}).binary);
  CHECK(loading(binary, "total") == "accepted");
  CHECK(loading(binary, "sandbox") == "accepted");
  CHECK_SAYS(print_signature(binary.module.entries[0].signature),
             "where function f1(x1) decreases x1 = if x1 <= 0 then 0 else f1(x1 - 1) + 2");
  Binary stronger = binary;
  Formula& ensures = stronger.module.entries[0].signature.postcondition;
  ensures = {Formula::conjunction,
             0,
             {ensures, {Formula::at_most, 0, {{Formula::slot, 0}, {Formula::number, 50}}}}};
  CHECK_SAYS(loading(stronger, "total"), "rejected: ");
  Binary unguarded = binary;
  unguarded.module.entries[0].signature.precondition = {};
  CHECK_SAYS(loading(unguarded, "total"), "rejected: ");
}

TEST_CASE("a policy can demand a contract, in its own words") {
  const std::string policy = R"(read arguments stack  write arguments stack  always returns
    function double(k) decreases k = if 1 <= k then 2 + double(k - 1) else 0
    demand f(r0 n: i32, r1 out: i32[1], r2 spare: i32[1])
      requires 0 <= n && n <= 50  ensures out[0] == double(n))";
  CHECK(compiling(doubling, policy) == "accepted");
  CHECK_SAYS(compiling(doubling, replaced(policy, "2 + double", "3 + double")), "rejected: ");
  CHECK_SAYS(compiling(doubling, replaced(policy, "n <= 50", "n <= 2000000000")), "rejected: ");
  const std::string unlike = compiling(doubling, replaced(policy, "n: i32", "n: u32"));
  CHECK_SAYS(unlike, "rejected: t.c:5: the signature of `f` is not the one");
  CHECK_SAYS(unlike, "the policy has\n  f(r0 n: u32");
  CHECK_SAYS(unlike, "the source gives\n  f(r0 n: i32");
  const std::string weaker = replaced(doubling, "*out == twice(n)", "*out >= 0");
  CHECK_SAYS(loading(read_binary(c::certify({"t.c", weaker}, {policy_of("total")}).binary), policy),
             "not the one that the policy demands");
}
