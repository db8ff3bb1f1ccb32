// The laws of both domains, on random states that each come with one of their members.
#include <doctest/doctest.h>

#include <array>

#include "producer/inference/intervals/intervals.hpp"
#include "producer/inference/relations/relations.hpp"
#include "producer/inference/transfer.hpp"
#include "tests/inference/support.hpp"

namespace fpcc::inference::testing {
namespace {

constexpr Variable variable_count = 4;
using Member = std::array<Word, variable_count>;

template <Domain State>
struct Sample {
  Sample(Context& context, std::mt19937& random) : state(context) {
    for (Variable variable = 0; variable < variable_count; ++variable) {
      member[variable] = awkward_word(random);
      const Number centre = as_signed(member[variable]);
      const auto spread = static_cast<Number>(random() % 3 * 9);
      state.run(Choose{variable, {centre - spread, centre + spread}});
    }
    const auto operand = [&] {
      return random() % 3 == 0 ? Operand::number(awkward_word(random))
                               : Operand::of(static_cast<Variable>(random() % variable_count));
    };
    const auto value = [&](Operand of) { return of.is_variable ? member[of.value] : of.value; };
    for (int step = 0; step < 6; ++step) {
      const Operand left = operand();
      const Operand right = operand();
      if (step % 2 == 0) {
        const auto opcode = static_cast<Opcode>(1 + random() % (random() % 2 == 0 ? 9 : 30));
        const Computed result = operation(opcode).meaning(value(left), value(right));
        if (result.fault != Fault::none) continue;
        const auto target = static_cast<Variable>(random() % variable_count);
        state.run(Compute{target, opcode, left, right});
        member[target] = result.value;
      } else {
        const Guard guard{static_cast<Guard::Test>(random() % 6), left, right};
        const Operation& branch =
            operation(static_cast<Opcode>(static_cast<int>(Opcode::beq) + guard.test));
        state.assume(branch.meaning(value(left), value(right)).value != 0 ? guard
                                                                          : guard.negated());
      }
    }
  }

  State state;
  Member member{};
};

template <Domain State>
bool admits(State state, const Member& member) {
  try {
    for (Variable variable = 0; variable < variable_count && !state.is_empty(); ++variable)
      state.assume({Guard::equal, Operand::of(variable), Operand::number(member[variable])});
  } catch (const Overflow&) {
    return true;  // as the interpreter takes it
  }
  return !state.is_empty();
}

BlockSurvey loop_head() {
  BlockSurvey at{.back_edges = {{}}, .is_in_loop = true};
  at.goals = {{Linear::of(0) - Linear::of(1), Goal::order_test},
              {Linear::of(2), Goal::equality_test}};
  return at;
}

TEST_CASE_TEMPLATE("operators, joins, widening and narrowing lose no member", State, Intervals,
                   Relations) {
  std::mt19937 random(4);
  Context context{Budget(infinity)};
  const BlockSurvey at = loop_head();
  int excluded = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    INFO("trial ", trial);
    const Sample<State> a(context, random);
    const Sample<State> b(context, random);
    const Sample<State> c(context, random);
    REQUIRE(admits(a.state, a.member));
    const State joined = a.state.join(b.state, at);
    const State wider =
        joined.widen(joined.join(c.state, at), at, static_cast<Widening>(trial % 4));
    const State narrowed = wider.narrow(joined);
    for (const State* state : {&joined, &wider, &narrowed}) {
      REQUIRE(admits(*state, a.member));
      REQUIRE(admits(*state, b.member));
    }
    REQUIRE(admits(wider, c.member));
    const bool admits_other = admits(joined, c.member);
    if (joined.includes(c.state)) REQUIRE(admits_other);
    excluded += admits_other ? 0 : 1;
  }
  CHECK(excluded > 750);
}

TEST_CASE_TEMPLATE("a join includes itself and its sides, and entails its own facts", State,
                   Intervals, Relations) {
  std::mt19937 random(5);
  Context context{Budget(infinity)};
  const BlockSurvey at = loop_head();
  for (int trial = 0; trial < 500; ++trial) {
    INFO("trial ", trial);
    const Sample<State> a(context, random);
    const Sample<State> b(context, random);
    const State joined = a.state.join(b.state, at);
    CHECK(joined.includes(joined));
    CHECK(joined.includes(a.state));
    CHECK(joined.includes(b.state));
    for (const Fact& fact : joined.facts({})) CHECK(joined.entails(fact));
  }
}

TEST_CASE_TEMPLATE("the empty state is the unit of the join, and translates to false", State,
                   Intervals, Relations) {
  Context context{Budget(infinity)};
  State small(context);
  small.run(Choose{0, {3, 5}});
  State empty = small;
  empty.assume({Guard::above, Operand::of(0), Operand::number(5)});
  REQUIRE(empty.is_empty());
  CHECK(empty.join(small, {}).range(Linear::of(0)) == Interval{3, 5});
  CHECK(small.includes(empty));
  CHECK_FALSE(empty.includes(small));
  CHECK(empty.facts({}) == std::vector<Fact>{{{1}}});
}

TEST_CASE_TEMPLATE("widening stops at a goal, then at a window, then nowhere", State, Intervals,
                   Relations) {
  Context context{Budget(infinity)};
  const BlockSurvey at{.goals = {{Linear::of(0) - 100}}};
  const auto widened = [&](Number from, Widening stage) {
    State old(context);
    State next(context);
    old.run(Choose{0, {0, from}});
    next.run(Choose{0, {0, from + 1}});
    return old.widen(next, at, stage).range(Linear::of(0));
  };
  CHECK(widened(1, Widening::nearest_threshold) == Interval{0, 100});
  CHECK(widened(200, Widening::nearest_threshold) == Interval{0, signed_words.high});
  CHECK(widened(1, Widening::no_threshold).contains(unsigned_words));
}

}  // namespace
}  // namespace fpcc::inference::testing
