// The smallest integer lattice that holds the values of two lists of forms: the join of Karr's
// affine equalities and of Granger's congruences in one step.
#pragma once

#include <span>
#include <vector>

#include "producer/inference/numeric/budget.hpp"
#include "producer/inference/numeric/linear.hpp"

namespace fpcc::inference {

// In Hermite normal form: coordinate j first occurs in row pivots[j], with a positive coefficient.
// Where that is 1, the row is the coordinate itself.
struct Lattice {
  std::vector<Linear> rows{};  // over the coordinates
  std::vector<std::size_t> pivots{};

  // The coordinates of a point of the lattice, whose rows are given as forms.
  [[nodiscard]] std::vector<Linear> coordinates(std::span<const Linear> point) const;
};

// The lists have one form for each row, and their unknowns are unrelated.
Lattice common_lattice(std::span<const Linear> first, std::span<const Linear> second,
                       Budget& budget);

}  // namespace fpcc::inference
