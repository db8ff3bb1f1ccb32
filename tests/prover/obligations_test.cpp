// What the prover can show with no help, and how it reports what it cannot.
#include "tests/prover/certifying.hpp"

using namespace fpcc::test;

TEST_CASE("a failure names the line, the demand and a counterexample") {
  const std::string report = certifying(
      ".entry f(r0 p: const u8[n], r1 n: u32)\n BLT (r1 < 3) done\n LDB r2 := m(r0 + 3)\ndone: "
      "RET\n");
  CHECK_SAYS(
      report,
      "rejected: test.s:3: false under policy `sandbox`: the load must stay inside the buffer `p`");
  CHECK_SAYS(report, "3 |  LDB r2 := m(r0 + 3)");
  CHECK_SAYS(report, "counterexample: p = 0x");
  CHECK_SAYS(report, "n = 3,");
}

TEST_CASE("what is true but beyond linear arithmetic is undecided, not false") {
  const std::string source =
      ".entry f(r0 x: u32) -> (r0 y: u32)\n ensures y != 1000003\n MUL r0 := r0 * r0\n RET\n";
  CHECK_SAYS(certifying(source), "could not decide");
}

TEST_CASE("a join keeps what each path knew") {
  const std::string source = R"(.entry f(r0 p: const u8[n], r1 n: u32, r2 mode: u32)
  MOV r3 := 0
  BLT (r1 < 20) tested
  MOV r3 := 1
tested:
  BEQ (r2 = 0) later
  XOR r2 := r2 ^ r1
later:
  BEQ (r3 = 0) done
  LDB r2 := m(r0 + 19)
done:
  RET
)";
  CHECK(certifying(source) == "accepted");
  CHECK_SAYS(certifying(replaced(source, "r1 < 20", "r1 < 19")), "test.s:10: false");
}

TEST_CASE("a pointer may be into either of two buffers") {
  const std::string source = R"(.entry f(r0 a: u8[4], r1 b: u8[8], r2 which: u32)
  BEQ (r2 = 0) chosen
  MOV r0 := r1
chosen:
  STB m(r0 + 3) := r2
  RET
)";
  CHECK(certifying(source) == "accepted");
  CHECK_SAYS(certifying(replaced(source, "r0 + 3", "r0 + 4")), "test.s:5: false");
  CHECK_SAYS(certifying(replaced(source, "b: u8", "b: const u8")), "test.s:5: false");
}

TEST_CASE("a saved return address survives stores elsewhere, and only those") {
  const std::string source = R"(.entry f(r0 p: u8[n], r1 n: u32)
    stack 8
  STW m(r31 - 4) := r7
  MOV r7 := 0
loop:
  BLE (r1 <= r7) done
  STB m(r0 + r7) := r7
  STW m(r31 - 8) := r7
  ADDC r7 := r7 + 1
  BR loop
done:
  LDW r7 := m(r31 - 4)
  RET
)";
  CHECK(certifying(source) == "accepted");
  CHECK_SAYS(certifying(replaced(source, "r31 - 8", "r31 - 7")),
             "the jump must go to the return address");
  CHECK_SAYS(certifying(replaced(source, "stack 8", "stack 7")), "test.s:8: false");
}

TEST_CASE("control must stay in the code") {
  CHECK_SAYS(certifying(".entry f()\n MOV r0 := 1\n"),
             "test.s:2: false under policy `sandbox`: control must not leave the code");
  CHECK_SAYS(certifying(".entry f()\n ADDC r7 := r7 + 1\n RET\n", "basic"),
             "must go to the return address");
  CHECK(certifying(
            ".entry f(r0 x: u8)\n MOV r1 := 300\n BLE (r0 <= r1) done\n ILLEGAL\ndone: RET\n") ==
        "accepted");
}

TEST_CASE("a wrong hint is reported at its own line") {
  const std::string source =
      ".entry f(r0 n: u32)\n MOV r1 := 0\nloop:\n .invariant r1 <= n\n BLE (r0 <= r1) done\n ADDC "
      "r1 := r1 + 1\n BR loop\ndone:\n .invariant r1 == n\n RET\n";
  CHECK(certifying(source) == "accepted");
  CHECK_SAYS(certifying(replaced(source, "r1 <= n", "r1 < n")),
             "test.s:4: false under policy `sandbox`: the invariant must hold on arriving");
  CHECK_SAYS(certifying(replaced(source, "r1 + 1", "r1 + 2")),
             "test.s:4: false under policy `sandbox`: the invariant must hold again");
  CHECK_SAYS(certifying(replaced(source, "r1 == n", "r1 != n")),
             "test.s:9: false under policy `sandbox`: the assertion must hold");
}

TEST_CASE("quantified conditions are used and proved") {
  const std::string source = R"(.entry f(r0 to: u8[n], r1 n: u32, r2 from: const u8[n])
    requires forall k in 0 .. n: from[k] < 10
    ensures forall k in 0 .. n: to[k] < 10
  MOV r3 := 0
loop:
  .invariant r3 <= n, forall k in 0 .. r3: to[k] < 10
  BLE (r1 <= r3) done
  LDB r4 := m(r2 + r3)
  STB m(r0 + r3) := r4
  ADDC r3 := r3 + 1
  BR loop
done:
  RET
)";
  CHECK(certifying(source) == "accepted");
  CHECK_SAYS(certifying(replaced(source, "from[k] < 10", "from[k] < 11")), "test.s:6:");
}

TEST_CASE("results and host functions are held to their signatures") {
  CHECK_SAYS(certifying(".entry f(r0 x: u32) -> (r0 y: u8)\n RET\n"),
             "the result `y` must have the type u8");
  CHECK(certifying(".entry f(r0 x: u32) -> (r0 y: u8)\n RET\n", "basic") == "accepted");
  CHECK(certifying(".entry f(r0 p: const i8[1]) -> (r0 y: i8)\n ensures y == p[0]\n LDSB r0 := "
                   "m(r0 + 0)\n RET\n") == "accepted");
  CHECK_SAYS(certifying(".entry f(r0 x: u32)\n HOST random\n RET\n", "console"),
             "`requires` of host function `random`");
  CHECK_SAYS(certifying(".entry f(r0 p: const u8[4])\n MOV r1 := 4\n HOST random_bytes\n RET\n",
                        "console"),
             "the buffer `bytes` given to host function");
  const std::string reading =
      ".entry f(r2 p: u8[4], r3 q: u8[1]) -> (r0 y: u32)\n ensures y == 0\n MOV r0 := 0\n STB m(r3 "
      "+ 0) := r0\n"
      " MOV r0 := r2\n MOV r1 := 4\n HOST random_bytes\n LDB r0 := m(r3 + 0)\n RET\n";
  CHECK(certifying(reading, "console") == "accepted");
  CHECK_SAYS(
      certifying(replaced(reading, "MOV r0 := r2\n MOV r1 := 4", "MOV r0 := r3\n MOV r1 := 1"),
                 "console"),
      "`ensures` of `f`");
}

TEST_CASE("a procedure is called by its contract alone") {
  const std::string source = R"(.entry f() -> (r0 y: u32)
    ensures y == 5
    stack 12
  SUB r31 := r31 - 12
  STW m(r31 + 8) := r7
  MOV r1 := 5
  STW m(r31 + 4) := r1
  MOV r0 := r31
  CALL clear
  LDW r0 := m(r31 + 4)
  LDW r7 := m(r31 + 8)
  RET
.procedure clear(r0 p: u8[4])
  MOV r1 := 0
  STW m(r0 + 0) := r1
  RET
)";
  CHECK(certifying(source) == "accepted");
  CHECK(certifying(source, "basic") == "accepted");
  CHECK_SAYS(certifying(replaced(source, "u8[4]", "u8[5]")), "`ensures` of `f`");
  CHECK_SAYS(certifying(replaced(source, "u8[4]", "u8[13]")), "the buffer `p` given to `clear`");
  CHECK_SAYS(certifying(replaced(source, "MOV r1 := 0", "MOV r31 := 0")), "must restore r31");
}

TEST_CASE("the same source gives the same bytes") {
  const std::string source =
      ".entry f(r0 p: u8[n], r1 n: u32)\nloop: BEQ (r1 = 0) done\n SUB r1 := r1 - 1\n STB m(r0 + "
      "r1) := r1\n BR loop\ndone: RET\n";
  CHECK(fpcc::write_binary(certified(source)) == fpcc::write_binary(certified(source)));
}
