// The total policy: nothing stops, and every loop and recursion ends.
#include "tests/prover/certifying.hpp"

using namespace fpcc::test;

namespace {

const std::string counting = R"(.entry sum(r0 p: const u8[n], r1 n: u32) -> (r0 total: u32)
  MOV r2 := 0
  MOV r3 := 0
loop:
  BLE (r1 <= r2) done
  LDB r4 := m(r0 + r2)
  ADDW r3 := r3 + r4
  ADDC r2 := r2 + 1
  BR loop
done:
  MOV r0 := r3
  RET
)";

const std::string halving = R"(.entry find(r0 low: u32, r1 high: u32, r2 key: u32) -> (r0 at: u32)
loop:
  .variant r1 - r0
  BLE (r1 <= r0) done
  SUB r3 := r1 - r0
  SHR r3 := r3 >> 1
  ADD r3 := r3 + r0
  BLE (r2 <= r3) lower
  ADDC r0 := r3 + 1
  BR loop
lower:
  MOV r1 := r3
  BR loop
done:
  RET
)";

const std::string recursive = R"(.entry depth(r0 n: u32) -> (r0 levels: u32)
    requires n <= 100
    ensures levels == n
    stack 408
  SUB r31 := r31 - 4
  STW m(r31 + 0) := r7
  CALL down
  LDW r7 := m(r31 + 0)
  RET
.procedure down(r0 n: u32) -> (r0 levels: u32)
    requires n <= 100 && 0x10000 + 4 * n <= entry_r31
    ensures levels == n
  .decreases n
  BEQ (r0 = 0) done
  SUB r31 := r31 - 4
  STW m(r31 + 0) := r7
  SUB r0 := r0 - 1
  CALL down
  ADDC r0 := r0 + 1
  LDW r7 := m(r31 + 0)
  ADDC r31 := r31 + 4
done:
  RET
)";

}  // namespace

TEST_CASE("a simple variant is inferred, and a given one is checked") {
  CHECK(certifying(counting, "total") == "accepted");
  CHECK(certifying(halving, "total") == "accepted");
  CHECK(certifying(replaced(halving, ".variant r1 - r0", ""), "total") == "accepted");
}

TEST_CASE("a loop that may not end is safe, but not total") {
  const std::string endless = replaced(counting, "r2 + 1", "r2 + 0");
  CHECK(certifying(endless) == "accepted");
  CHECK_SAYS(certifying(endless, "total"),
             "test.s:5: could not decide under policy `total`: the loop must end");
  CHECK_SAYS(certifying(replaced(halving, "r3 + 1", "r3 + 0"), "total"),
             "test.s:3: false under policy `total`: the variant must fall");
  CHECK_SAYS(certifying(replaced(halving, ".variant r1 - r0", ".variant r1 - r0 - 5"), "total"),
             "test.s:3: false");
  CHECK_SAYS(certifying(".entry f()\nloop: BR loop\n", "total"), "the loop must end");
}

TEST_CASE("nothing may stop") {
  CHECK_SAYS(certifying(replaced(counting, "ADDW", "ADD"), "total"),
             "test.s:7: false under policy `total`: the result must not overflow");
  const std::string dividing =
      ".entry f(r0 a: i32, r1 b: i32) -> (r0 c: i32)\n requires 0 < b\n DIVS r0 := r0 / r1\n RET\n";
  CHECK(certifying(dividing, "total") == "accepted");
  CHECK_SAYS(certifying(replaced(dividing, "0 < b", "0 <= b"), "total"), "must not be zero");
  CHECK_SAYS(certifying(replaced(dividing, "0 < b", "0 != b"), "total"),
             "nor the quotient overflow");
  CHECK_SAYS(certifying(".entry f(r0 a: u32)\n BNE (r0 != 7) done\n TRAP 1\ndone: RET\n", "total"),
             "this trap must not be reachable");
  CHECK_SAYS(certifying(".entry f()\n HOST tick\n RET\n", "always returns host tick()"),
             "a host function may stop the call");
}

TEST_CASE("recursion needs a measure that falls") {
  CHECK(certifying(recursive, "total") == "accepted");
  CHECK_SAYS(certifying(replaced(recursive, ".decreases n", ""), "total"), "needs a measure");
  CHECK_SAYS(certifying(replaced(recursive, ".decreases n", ".decreases 100 - n"), "total"),
             "test.s:13: false under policy `total`: the measure");
  CHECK_SAYS(certifying(replaced(recursive, "stack 408", "stack 400"), "total"),
             "`requires` of `down`");
}

TEST_CASE("a total proof serves a host that asks for less, but not the other way round") {
  CHECK(loading(certified(counting, "total"), "sandbox") == "accepted");
  fpcc::Binary partial = certified(counting);
  CHECK_SAYS(loading(partial, "total"), "rejected: its proof, made for policy `sandbox`");
  partial.certificates[0].policy = "total";
  CHECK_SAYS(loading(partial, "total"), "rejected");
}
