// Every question that is put to Z3. All are linear, and each has a fixed allowance of work.
#pragma once

#include <memory>
#include <optional>

#include "producer/solver/formula.hpp"

namespace fpcc::solver {

enum class Status : std::uint8_t { satisfiable, contradictory, unknown };

struct Outcome {
  Status status = Status::unknown;
  std::vector<std::size_t> core{};  // when contradictory: positions that suffice, ascending
  Model model{};                    // when satisfiable: the values that were asked for
};

class Oracle {
 public:
  Oracle();
  ~Oracle();

  Outcome check(const Formulas& formulas, const Vocabulary& wanted = {});

  // As `check`, but it gives up sooner on the integers, and at once when its allowance is spent.
  // Each formula of each query takes one from that, or many if Z3 does not answer at once.
  Outcome check_briefly(const Formulas& formulas, const Vocabulary& wanted);
  void allow_briefly(std::size_t allowance);

  // As `check`, but the core has no clause that the other formulas can do without.
  Outcome check_with_fewest_clauses(const Formulas& formulas);

  // Farkas multipliers: coprime integers that sum the constraints to a negative constant, if the
  // constraints have no rational solution. Only an equation's may be negative.
  std::optional<std::vector<mpz_class>> multipliers(const std::vector<Constraint>& constraints);

  // The queries so far, where one that got no answer counts as very many.
  std::size_t effort() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fpcc::solver
