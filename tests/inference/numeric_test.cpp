// The numeric building blocks against brute force.
#include <doctest/doctest.h>

#include "producer/inference/numeric/simplex.hpp"
#include "producer/inference/numeric/words.hpp"
#include "producer/inference/relations/lattice.hpp"
#include "tests/inference/support.hpp"

namespace fpcc::inference::testing {
namespace {

Number between(std::mt19937& random, Number low, Number high) {
  return low + static_cast<Number>(random() % static_cast<std::uint64_t>(high - low + 1));
}

Interval around(Word word, std::mt19937& random) {
  const Number centre = Number{word} + word_modulus * between(random, -1, 1);
  const auto reach = [&] { return random() % 3 == 0 ? 0 : Number{awkward_word(random)}; };
  const Number below = reach();
  return {centre - below, centre + reach()};
}

bool represents(Interval values, Word word) {
  return !restrict_words(values, Interval::just(word)).is_empty();
}

Linear random_form(std::mt19937& random, Unknown unknowns) {
  Linear form = between(random, -6, 6);
  for (Unknown unknown = 0; unknown < unknowns; ++unknown)
    form.add(Linear::of(unknown, between(random, -3, 3)));
  return form;
}

Number value_at(const Linear& form, const std::vector<Number>& point) {
  return box_range(form, [&](Unknown unknown) { return Interval::just(point[unknown]); }).low;
}

TEST_CASE("every operator's forward and backward intervals hold the machine's answer") {
  std::mt19937 random(1);
  for (const Operation& row : operations()) {
    if (row.form != Form::compute) continue;
    for (int trial = 0; trial < 3000; ++trial) {
      const Word a = awkward_word(random);
      const Word b = awkward_word(random);
      const Computed result = row.meaning(a, b);
      if (result.fault != Fault::none) continue;
      const Interval left = around(a, random);
      const Interval right = around(b, random);
      const auto [new_left, new_right] =
          backward(row.opcode, left, right, around(result.value, random));
      if (!represents(forward(row.opcode, left, right), result.value) || !represents(new_left, a) ||
          !represents(new_right, b))
        FAIL(row.mnemonic, " of ", a, " and ", b);
    }
  }
  CHECK(forward(Opcode::divu, {0, 63999}, Interval::just(1000)) == Interval{0, 63});
  CHECK(forward(Opcode::add, {0xfffffff0, 0xffffffff}, {16, 20}).is_empty());
}

TEST_CASE("the simplex bounds every integer point, also after dropping what it calls redundant") {
  std::mt19937 random(2);
  Budget budget(infinity);
  int exact_answers = 0;
  for (int trial = 0; trial < 500; ++trial) {
    Polyhedron polyhedron{{3, Interval{-3, 4}}};
    for (int i = 0; i < trial % 6; ++i) polyhedron.constraints.push_back(random_form(random, 3));
    const Linear objective = random_form(random, 3);
    Simplex simplex(polyhedron, budget);
    const Number bound = simplex.maximum(objective);
    std::vector<Linear> kept;
    for (std::size_t i = 0; i < polyhedron.constraints.size(); ++i)
      if (!simplex.drop_constraint(i)) kept.push_back(polyhedron.constraints[i]);
    Number best = -infinity;
    for (Number code = 0; code < 512; ++code) {
      const std::vector<Number> point{code % 8 - 3, code / 8 % 8 - 3, code / 64 - 3};
      const auto holds = [&](const Linear& excess) { return value_at(excess, point) <= 0; };
      const bool is_inside = std::ranges::all_of(polyhedron.constraints, holds);
      REQUIRE(is_inside == std::ranges::all_of(kept, holds));
      if (is_inside) best = std::max(best, value_at(objective, point));
    }
    REQUIRE(bound >= best);
    exact_answers += bound == best ? 1 : 0;
  }
  CHECK(exact_answers > 350);
}

TEST_CASE("with no budget the simplex answers from the bounds") {
  const Polyhedron polyhedron{{2, Interval{0, 9}}, {Linear::of(0) + Linear::of(1) - 5}};
  Budget ample(1000);
  Budget spent(-1);
  CHECK(Simplex(polyhedron, ample).maximum(Linear::of(0)) == 5);
  CHECK(Simplex(polyhedron, spent).maximum(Linear::of(0)) == 9);
}

TEST_CASE("a common lattice gives both sides back from whole coordinates") {
  std::mt19937 random(3);
  Budget budget(infinity);
  for (int trial = 0; trial < 300; ++trial) {
    std::array<std::vector<Linear>, 2> sides;
    for (std::vector<Linear>& side : sides)
      for (int row = 0; row < 5; ++row)
        side.push_back(random_form(random, static_cast<Unknown>(trial % 3)));
    const Lattice lattice = common_lattice(sides[0], sides[1], budget);
    CHECK(std::ssize(lattice.pivots) <= 2 * (trial % 3) + 1);
    for (const std::vector<Linear>& side : sides) {
      const std::vector<Linear> coordinates = lattice.coordinates(side);
      for (std::size_t row = 0; row < side.size(); ++row) {
        Linear rebuilt = lattice.rows[row].constant();
        for (const auto& [coordinate, factor] : lattice.rows[row].terms())
          rebuilt.add(coordinates[coordinate], factor);
        REQUIRE(rebuilt == side[row]);
      }
    }
  }
}

TEST_CASE("linear forms refuse to wrap") {
  CHECK_THROWS_AS(Linear::of(0, word_modulus).scale(word_modulus), Overflow);
}

}  // namespace
}  // namespace fpcc::inference::testing
