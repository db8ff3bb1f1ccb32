// What a conjunction of comparisons implies in the linear theory: equations, and bounds.
#pragma once

#include <functional>

#include "producer/solver/oracle.hpp"

namespace fpcc::solver {

// Equations in reduced echelon form. Each is solved for its unknown of the highest rank.
class Equations {
 public:
  using Rank = std::function<std::pair<int, std::size_t>(std::size_t unknown)>;
  explicit Equations(Rank rank) : rank_(std::move(rank)) {}

  void add(const Linear& zero);
  // A positive multiple of the form, with no unknown that an equation is solved for.
  [[nodiscard]] Linear reduced(Linear form) const;
  [[nodiscard]] const std::map<std::size_t, Linear>& solved() const { return solved_; }

 private:
  Rank rank_;
  std::map<std::size_t, Linear> solved_;
};

// Comparisons that hold in the model, and that with its opaque atoms imply the formulas.
Formulas case_of(Translator& translator, const Formulas& formulas, const Model& model);

// A basis of the forms over these unknowns that are 0 in each integer solution of the comparisons.
// `samples` has one solution at first, and gains those that were met on the way.
std::vector<Linear> implied_equations(Translator& translator, Oracle& oracle,
                                      const Formulas& comparisons,
                                      const std::vector<std::size_t>& unknowns,
                                      std::vector<Values>& samples);

// Forms of one unknown that the comparisons make at least 0, found by propagating intervals.
std::vector<Linear> implied_bounds(const Formulas& comparisons);

// The form that is at least 0 at the same integers, with coprime coefficients.
Linear tightened(Linear form);

const Formula* is_zero(Translator& translator, const Linear& form);

}  // namespace fpcc::solver
