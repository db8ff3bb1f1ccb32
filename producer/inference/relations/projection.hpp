// Rewrites what is known of symbols in terms of the variables that are built from them.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "producer/inference/numeric/simplex.hpp"
#include "producer/inference/routine.hpp"

namespace fpcc::inference {

struct Binding {
  Variable variable;
  Linear value;  // over symbols
};

// Each variable is written in terms of those listed before it, if it can be.
class Projection {
 public:
  Projection(std::span<const Binding> bindings, Budget& budget);

  // Forms that are 0.
  [[nodiscard]] const std::vector<Linear>& equalities() const { return equalities_; }
  // A positive multiple of the form, unless it depends on more than the variables.
  [[nodiscard]] std::optional<Linear> express(Linear form) const;
  // Forms that are at most 0, by Fourier-Motzkin elimination. Some are lost if they grow too many.
  [[nodiscard]] std::vector<Linear> inequalities(const Polyhedron& polyhedron) const;

 private:
  struct Pivot {
    Unknown symbol;
    Linear zero;
  };
  void reduce(Linear& form) const;

  Budget& budget_;
  std::vector<Pivot> pivots_;
  std::vector<Linear> equalities_;
};

}  // namespace fpcc::inference
