// What inference finds, what it leaves out, and what it costs.
#include <doctest/doctest.h>

#include <sstream>

#include "producer/inference/formulas.hpp"
#include "producer/inference/inference.hpp"
#include "tests/inference/support.hpp"
#include "tests/inference/workloads.hpp"

namespace fpcc::inference::testing {
namespace {

using Texts = std::vector<std::string>;

Texts sure_at(const Subject& subject, const std::string& label,
              const AnalysisOptions& options = {}) {
  return subject.print(
      analyse(subject.lowered.routine, options).findings.at(subject.block_at(label)).sure);
}

bool has(const Texts& texts, const std::string& text) {
  return std::ranges::find(texts, text) != texts.end();
}

TEST_CASE("each sample loop has the relations that its comments name") {
  const std::string marker = "# finds ";
  std::size_t expectations = 0;
  for (const auto& path : loop_sources()) {
    const std::string source = read_source(path);
    const Subject subject(source);
    std::istringstream lines(source);
    for (std::string line; std::getline(lines, line);) {
      if (!line.starts_with(marker)) continue;
      const std::size_t colon = line.find(": ");
      INFO(path.filename().string(), ": ", line);
      CHECK(has(sure_at(subject, line.substr(marker.size(), colon - marker.size())),
                line.substr(colon + 2)));
      ++expectations;
    }
  }
  CHECK(expectations >= 20);
}

TEST_CASE("a join states what every path shows, and nothing that its dominator knows") {
  const Subject subject(R"(
.entry f(r0 p: const u8[n], r1 n: u32, r2 mode: u32) -> (r0 byte: u32)
  BLT (r1 < 10) reject
  BEQ (r2 = 0) other
  BLT (r1 < 30) reject
  BR both
other:
  BLT (r1 < 24) reject
both:
  LDB r3 := m(r0 + 23)
  BEQ (r3 = 0) again
  MOV r4 := 1
again:
  LDB r0 := m(r0 + 22)
reject:
  RET
)");
  CHECK(sure_at(subject, "both") == Texts{"24 <= n"});
  CHECK(sure_at(subject, "again").empty());
}

TEST_CASE("a join that no run reaches is false") {
  const Subject subject(R"(
.entry f(r0 x: u8)
  MOV r1 := 300
  BGT (r0 > r1) never
  BEQ (r0 = r1) never
  RET
never:
  ILLEGAL
)");
  CHECK(sure_at(subject, "never") == Texts{"1 <= 0"});
}

TEST_CASE("a user's hint is assumed, and a front end's guess is not") {
  Subject subject(R"(
.entry f(r0 p: const u8[100], r1 x: u32) -> (r0 byte: u32)
  NOP
  .invariant r1 < 50
  BEQ (r2 = 0) join
  ADDC r1 := r1 + 7
join:
  LDB r0 := m(r0 + r1)
  RET
)");
  CHECK(has(sure_at(subject, "join"), "r1 <= 56"));
  subject.program.hints.begin()->second.front().is_guess = true;
  subject.lowered = lower(subject.program, subject.entry(), subject.graph);
  CHECK_FALSE(has(sure_at(subject, "join"), "r1 <= 56"));
}

TEST_CASE("a host function's answer meets its contract, and its buffer loses what was known") {
  const Subject subject(R"(
.import fill(r0 to: u8[n], r1 n: u32) -> (r0 filled: u32)
    ensures filled <= n
.entry f(r3 p: const u8[100])
    stack 8
  MOV r2 := 5
  STW m(r31 - 8) := r2
  STW m(r31 - 4) := r2
  MOV r0 := 0
  BEQ (r9 = 0) join
  SUB r0 := r31 - 8
  MOV r1 := 4
  HOST fill
join:
  LDB r0 := m(r3 + r0)
  LDW r1 := m(r31 - 8)
  LDB r0 := m(r3 + r1)
  LDW r1 := m(r31 - 4)
  LDB r0 := m(r3 + r1)
  RET
)");
  const Texts found = sure_at(subject, "join");
  CHECK(has(found, "element(4, entry_r31 - 4) == 5"));
  CHECK(has(found, "r0 <= 4"));
  CHECK_FALSE(has(found, "element(4, entry_r31 - 8) == 5"));
}

TEST_CASE("a call to a procedure keeps the frame and gives only its contract") {
  const Subject subject(R"(
.entry f(r0 p: const u8[n], r1 n: u32)
    stack 12
  SUB r31 := r31 - 12
  STW m(r31 + 8) := r7
  STW m(r31 + 4) := r0
loop:
  BEQ (r1 = 0) done
  CALL smaller
  LDW r0 := m(r31 + 4)
  LDB r0 := m(r0 + r1)
  BR loop
done:
  LDW r7 := m(r31 + 8)
  RET
.entry smaller(r1 x: u32) -> (r1 y: u32)
    requires 0 < x
    ensures y < x
  SUB r1 := r1 - 1
  RET
)");
  const Texts found = sure_at(subject, "loop");
  CHECK(has(found, "r1 <= n"));
  CHECK(has(found, "element(4, entry_r31 - 8) == p"));
}

TEST_CASE("a bound that the domains lose is still guessed, after the sure facts") {
  const Subject subject(R"(
.entry f(r0 p: const u8[n], r1 n: u32)
    requires 1 <= n
  MOV r2 := 0
loop:
  LDB r3 := m(r0 + r2)
  ADDW r2 := r2 + r3
  SWAP r2 := r2, 0
  BR loop
)");
  const Analysis analysis = analyse(subject.lowered.routine);
  const Findings& findings = analysis.findings.at(subject.block_at("loop"));
  CHECK_FALSE(has(subject.print(findings.sure), "r2 < n"));
  REQUIRE(has(subject.print(findings.plausible), "r0 + r2 < p + n"));
  const Guesses guesses = infer_invariants(subject.program, subject.entry(), subject.graph);
  CHECK(guesses.begin()->second.back() == subject.lowered.in_slots(findings.plausible.back()));
}

TEST_CASE("with no budget for relations, intervals and guesses remain") {
  const Subject subject(read_source(FPCC_SOURCE_DIR "/tests/inference/loops/pairs.s"));
  CHECK_FALSE(analyse(subject.lowered.routine).ran_out);
  const Analysis starved =
      analyse(subject.lowered.routine, {.initial_work = 0, .work_per_statement = 1});
  CHECK(starved.ran_out);
  CHECK(has(subject.print(starved.findings.at(subject.block_at("loop")).plausible), "r2 <= r1"));
  const Subject counted(read_source(FPCC_SOURCE_DIR "/tests/inference/loops/local_array.s"));
  CHECK(has(sure_at(counted, "digit", {.initial_work = 0, .work_per_statement = 1}), "r2 <= 11"));
}

TEST_CASE("work grows in proportion to the code") {
  for (const auto workload : {conditional_chain, loop_sequence}) {
    const Analysis small = analyse(Subject(workload(40)).lowered.routine);
    const Analysis large = analyse(Subject(workload(400)).lowered.routine);
    CHECK_FALSE(large.ran_out);
    CHECK(large.work < 12 * small.work);
  }
}

TEST_CASE("a deep nest of loops stays within its budget") {
  const AnalysisOptions options{.initial_work = 2'000'000};
  const Analysis analysis = analyse(Subject(loop_nest(20)).lowered.routine, options);
  CHECK(analysis.ran_out);
  CHECK(analysis.work < 20 * static_cast<std::uint64_t>(options.initial_work));
}

TEST_CASE("a routine over SSA values needs no machine code") {
  constexpr Variable limit = 0;
  constexpr Variable counter = 200;
  constexpr Variable stepped = 900;
  const Guard more{Guard::unequal, Operand::of(counter), Operand::of(limit)};
  const Routine routine{
      .blocks = {{{Choose{limit, {0, 1000}}, Copy{counter, Operand::number(0)}}, {{1}}},
                 {{}, {{2, more}, {3, more.negated()}}, 0},
                 {{Compute{stepped, Opcode::addw, Operand::of(counter), Operand::number(1)},
                   Copy{counter, Operand::of(stepped)}},
                  {{1}},
                  1},
                 {{}, {}, 1}},
      .variable_count = stepped + 1};
  CHECK(analyse(routine).findings.at(1).sure ==
        std::vector{binary(Formula::at_most, reading_formula(counter), reading_formula(limit))});
}

}  // namespace
}  // namespace fpcc::inference::testing
