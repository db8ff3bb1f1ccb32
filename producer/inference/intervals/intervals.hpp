// The paper's domain: one interval for each variable.
#pragma once

#include <map>
#include <vector>

#include "producer/inference/domain.hpp"

namespace fpcc::inference {

class Intervals {
 public:
  explicit Intervals(Context& /*context*/) {}

  [[nodiscard]] bool is_empty() const { return is_empty_; }
  [[nodiscard]] bool includes(const Intervals& other) const;
  [[nodiscard]] Intervals join(const Intervals& other, const BlockSurvey& at) const;
  [[nodiscard]] Intervals widen(const Intervals& next, const BlockSurvey& at, Widening stage) const;
  [[nodiscard]] Intervals narrow(const Intervals& next) const;

  void run(const Choose& choose);
  void run(const Copy& copy);
  void run(const Compute& compute);
  void keep_only(const VariableSet& variables);

  void assume(const Guard& guard);
  void assume_nonpositive(const Formula& expression);

  [[nodiscard]] Interval range(const Linear& form) const;
  [[nodiscard]] Number stride(const Linear& form) const { return form.content(); }
  [[nodiscard]] bool entails(const Fact& fact) const;
  [[nodiscard]] std::vector<Fact> facts(const VariableSet& avoided) const;
  [[nodiscard]] std::vector<Variable> variables() const;

 private:
  [[nodiscard]] Interval value(Operand operand) const;
  [[nodiscard]] Interval evaluate(const Formula& expression) const;
  void refine(Operand operand, Interval allowed, std::size_t history_end);
  void refine(const Formula& expression, Interval allowed);

  bool is_empty_ = false;
  std::map<Variable, Interval> values_;  // a variable that is not listed holds any word
  // Machine code splits an expression into steps. These are the latest that still hold, oldest
  // first, so that a test of their result can run backward through them.
  std::vector<Compute> history_;
};

static_assert(Domain<Intervals>);

}  // namespace fpcc::inference
