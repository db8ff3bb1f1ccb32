// Turns signatures and hints into statements: what may be assumed, and what will have to be shown.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "producer/inference/routine.hpp"
#include "producer/program/program.hpp"

namespace fpcc::inference {

// The variable that a slot or an element stands for, if any. An element's address is given over
// variables.
struct Naming {
  std::function<std::optional<Variable>(std::int64_t slot)> of_slot;
  std::function<std::optional<Variable>(const Linear& address)> of_word{};
};

class Contracts {
 public:
  explicit Contracts(Routine& routine) : routine_(routine) {}

  Formula renamed(const Formula& formula, const Naming& naming);
  // For an expression over variables. A product of two values at the entry is one more variable.
  std::optional<Linear> linear(const Formula& expression);
  // The byte just after a buffer.
  std::optional<Linear> end_of(const Parameter& buffer, const Naming& naming);

  // The facts of Pre in policy/logic/theorem.logic.
  void state_precondition(const Program& program, const Entry& entry, std::vector<Statement>& out);
  // For a condition over variables.
  void demand(const Formula& condition, std::vector<Statement>& out);
  void demand_value(const Parameter& parameter, std::vector<Statement>& out);

 private:
  std::optional<Linear> product(const Linear& left, const Linear& right);

  Routine& routine_;
};

Naming entry_naming();
bool has_types(const Signature& signature);
// Whether the program itself calls it, so that its buffers may lie anywhere above r31.
bool is_called(const Program& program, const Entry& entry);
Interval declared_range(const Parameter& parameter);

}  // namespace fpcc::inference
