// Turns inequalities and equations that have no integer solution into a proof of any goal.
#pragma once

#include "producer/solver/oracle.hpp"
#include "producer/solver/rules.hpp"

namespace fpcc::solver {

// Each function gives null if it finds no proof.
class Refuter {
 public:
  Refuter(Translator& translator, Oracle& oracle) : translator_(translator), oracle_(oracle) {}

  // One `linear` step from at most one row besides the denial, without asking Z3.
  static Term at_sight(const Hypotheses& rows, const Goal& goal);

  // One `linear` step.
  Term directly(const Hypotheses& rows, const Goal& goal);

  // Cutting planes, and case splits where those do not suffice.
  Term with_cuts(const Hypotheses& rows, const Goal& goal);

 private:
  Term search(Hypotheses rows, const Goal& goal, std::size_t depth);
  Term split(Hypotheses rows, const Goal& goal, const Linear& form, std::size_t depth);
  Term justify(Hypotheses rows, const Formula* cut);
  void prune(const Hypotheses& rows, std::vector<Linear>& cuts);

  Translator& translator_;
  Oracle& oracle_;
  std::size_t work_ = 0;
};

}  // namespace fpcc::solver
