// Guesses which types a value may have, so that a cut proposes only those. A wrong typing
// candidate is expensive: it is unfolded in every proof until it is refuted.
#pragma once

#include <unordered_map>

#include "producer/obligations/notation.hpp"

namespace fpcc::prover {

using logic::Term;
using Shapes = std::vector<Formula>;

class LikelyTypes {
 public:
  void declare(const Formula& shape);  // a type that the program mentions
  [[nodiscard]] bool is_empty() const { return declared_.empty(); }

  void set(Term value, Shapes shapes) { likely_[value] = std::move(shapes); }
  void set_fresh(Term value) { likely_[value] = declared_; }  // what is being built may be anything
  [[nodiscard]] Shapes of(Term value) const;
  [[nodiscard]] Shapes of_all(const obligations::Terms& values) const;
  [[nodiscard]] Shapes of_field(Term record, std::int64_t offset) const;

 private:
  Shapes declared_;
  Shapes unboxed_;  // those that a mere number can have
  std::unordered_map<Term, Shapes> likely_;
};

}  // namespace fpcc::prover
