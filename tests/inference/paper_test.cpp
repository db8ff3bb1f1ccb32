// The example of section 3.2 of the paper on Hoare proofs from abstract interpretation.
#include <doctest/doctest.h>

#include "producer/inference/interpreter.hpp"
#include "producer/inference/intervals/intervals.hpp"
#include "tests/inference/support.hpp"

namespace fpcc::inference::testing {
namespace {

// if x = y + 1 then x := x + y else x := x + 1
constexpr const char* example = R"(
.entry example(r0 x: u32, r1 y: u32) -> (r0 result: u32)
    requires 1 <= x && x <= 4 && 2 <= y && y <= 5
start:
  ADDC r2 := r1 + 1
  BNE (r0 != r2) otherwise
then:
  ADD r0 := r0 + r1
  BR end
otherwise:
  ADDC r0 := r0 + 1
end:
  RET
)";

TEST_CASE("the paper's example has exactly the paper's intervals") {
  const Subject subject(example, true);
  const Survey survey = survey_routine(subject.lowered.routine);
  Context context{Budget(infinity)};
  const Interpreter<Intervals> interpreter(subject.lowered.routine, survey, context, 0);
  const auto expect = [](const std::vector<Intervals>& cases, Interval x, Interval y) {
    REQUIRE(cases.size() == 1);
    CHECK(cases[0].range(Linear::of(current_variable(0))) == x);
    CHECK(cases[0].range(Linear::of(current_variable(1))) == y);
  };
  expect(interpreter.before(subject.block_at("start")), {1, 4}, {2, 5});
  expect(interpreter.before(subject.block_at("then")), {3, 4}, {2, 3});
  expect(interpreter.after(subject.block_at("then")), {5, 7}, {2, 3});
  expect(interpreter.before(subject.block_at("otherwise")), {1, 4}, {2, 5});
  expect(interpreter.after(subject.block_at("otherwise")), {2, 5}, {2, 5});
  expect(interpreter.before(subject.block_at("end")), {2, 7}, {2, 5});
}

TEST_CASE("its translation states the new interval and leaves the old one to the dominator") {
  const Subject subject(example, true);
  const Analysis analysis = analyse(subject.lowered.routine, {.relational = false});
  CHECK(subject.print(analysis.findings.at(subject.block_at("end")).sure) ==
        std::vector<std::string>{"r0 <= 7", "2 <= r0"});
}

}  // namespace
}  // namespace fpcc::inference::testing
