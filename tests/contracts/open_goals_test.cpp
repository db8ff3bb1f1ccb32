// An obligation that the search cannot meet is printed as a lemma, and its proof is then used.
#include "producer/c/compile.hpp"
#include "tests/prover/certifying.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

std::string compiling(const std::string& source, const std::string& proofs = {},
                      const char* policy = "sandbox") {
  return verdict([&] {
    c::certify({"t.c", source}, {policy_of(policy)}, {.proofs = {"t.proof", proofs}});
  });
}

// The search knows nothing of divisibility, but it proves the first lemma by induction.
const std::string theory =
    R"(/*@ logic integer tri(integer n) = n <= 0 ? 0 : tri(n - 1) + n;
    lemma gauss: \forall integer n; n >= 0 ==> 2 * tri(n) == n * (n + 1); */
)";

std::string open_goal(const std::string& refusal, const std::string& name) {
  const std::size_t start = refusal.find("\nlemma " + name + " ");
  REQUIRE_MESSAGE(start != std::string::npos, refusal);
  return refusal.substr(start);
}

void check_filled_in(const std::string& function, const std::string& name, const std::string& proof,
                     const char* policy = "sandbox") {
  const std::string source = theory + function;
  const std::string refusal = compiling(source, "", policy);
  CHECK_SAYS(refusal, "# given: gauss (n : Z)");
  const std::string goal = open_goal(refusal, name);
  CHECK(compiling(source, replaced(goal, "skip", proof), policy) == "accepted");
  CHECK_SAYS(compiling(source, replaced(goal, "skip", "arith"), policy), "rejected: t.proof:");
}

const std::string parity = R"(/*@ requires 0 <= n <= 1000; ensures \result == 0; */
int f(int n) { return n * (n + 1) % 2; })";

}  // namespace

TEST_CASE("the open goal of a postcondition") {
  check_filled_in(parity, "f_ensures_1", "arith [gauss n]", "total");
}

TEST_CASE("the open goal of an invariant") {
  check_filled_in(R"(/*@ requires 0 <= n <= 100; */
int f(int n) {
  int s = 0;
  /*@ loop invariant s % 2 == 0; loop invariant 0 <= i; */
  for (int i = 0; i < n; i++) s += i * (i + 1);
  return s;
})",
                  "f_invariant_2", "arith [gauss i]");
}

TEST_CASE("the open goal of a variant") {
  check_filled_in(R"(/*@ requires 0 <= n <= 1000; */
int f(int n) {
  /*@ loop invariant n <= 1000; loop variant n; */
  while (n > 0) n -= 1 - n * (n + 1) % 2;
  return n;
})",
                  "f_variant_1", "arith [gauss n1]");
}

TEST_CASE("the open goal of an assertion about an array") {
  check_filled_in(R"(/*@ requires 0 <= n <= 1000 && \valid_read(a + (0 .. n));
    requires \forall integer k; 0 <= k <= n ==> a[k] <= 9; */
int f(const unsigned char *a, int n) {
  int odd = n * (n + 1) % 2;
  /*@ assert a[0] + odd <= 9; */
  return odd;
})",
                  "f_assert_1", "arith [gauss n, h3 0 (by arith), read_byte_range M a]");
}

TEST_CASE("the open goal of an access") {
  check_filled_in(R"(/*@ requires 0 <= n <= 1000 && \valid_read(p); */
int f(const int *p, int n) { return p[n * (n + 1) % 2]; })",
                  "f_access_1", "arith [gauss n]");
}

TEST_CASE("a proof is of no use once the source has changed under it") {
  const std::string source = theory + parity;
  const std::string proof =
      replaced(open_goal(compiling(source), "f_ensures_1"), "skip", "arith [gauss n]");
  CHECK_SAYS(compiling(replaced(source, "n + 1) %", "n + 2) %"), proof), "proves something else");
  CHECK_SAYS(compiling(source, "lemma f_ensures_1 : True := trivial"), "proves something else");
}

TEST_CASE("a proof can use only the lemmas that are stated before it") {
  const std::string source = R"(/*@ lemma early: \forall integer n; n * n >= 0;
    lemma late: \forall integer n; n * n + 1 >= 0; */
int f(int n) { return n; })";
  CHECK(compiling(source, "lemma late (n : Z) : 0 <= n * n + 1 := by arith [early n]") ==
        "accepted");
  CHECK_SAYS(compiling(source, "lemma early (n : Z) : 0 <= n * n := by arith [late n]"),
             "rejected: t.proof:1:");
}
