// Exact linear programming over one small polyhedron, for many objectives in turn.
#pragma once

#include <optional>
#include <vector>

#include "producer/inference/numeric/budget.hpp"
#include "producer/inference/numeric/linear.hpp"

namespace fpcc::inference {

// The integer points within the bounds at which every constraint is at most 0.
struct Polyhedron {
  std::vector<Interval> bounds{};  // by unknown
  std::vector<Linear> constraints{};

  [[nodiscard]] Interval box(const Linear& form) const {
    return box_range(form, [this](Unknown unknown) { return bounds[unknown]; });
  }
};

// The bounded-variable simplex method with Bland's rule, on integer rows. When numbers overflow or
// the budget is spent, it answers from the bounds alone. The polyhedron must outlive it unchanged.
class Simplex {
 public:
  Simplex(const Polyhedron& polyhedron, Budget& budget)
      : polyhedron_(polyhedron), budget_(budget) {}

  [[nodiscard]] bool is_empty();
  // No integer point gives more. It is -infinity when the polyhedron is found empty.
  Number maximum(const Linear& form);
  Interval range(const Linear& form) { return {-maximum(-form), maximum(form)}; }

  // Each leaves a limit out from now on if those that remain imply it, and says whether it did.
  bool drop_constraint(std::size_t index);
  // The same, but leaves it out in any case.
  bool lift_constraint(std::size_t index);
  bool drop_bound(Unknown unknown, bool is_upper);

 private:
  enum class Status : std::uint8_t { unbuilt, feasible, empty, failed };
  struct Fraction {
    Wide numerator;
    Wide denominator;  // positive
    bool operator<(const Fraction& other) const;
  };
  // The unknowns that occur in a constraint, then one slack for each constraint.
  struct Quantity {
    Interval bounds;
    bool is_basic;
    std::size_t place;  // its row if it is basic, else its column
  };
  struct Row {
    std::size_t quantity;
    Number denominator;
  };
  struct Column {
    std::size_t quantity;
    Number value;
  };
  static constexpr std::size_t absent = ~std::size_t{0};

  [[nodiscard]] bool is_constrained(const Linear& form) const;
  bool is_ready();
  void build();
  Number& entry(std::size_t row, std::size_t column) {
    return entries_[row * columns_.size() + column];
  }
  Wide numerator(std::size_t row);
  void combine(std::size_t row, Number own_factor, std::size_t other, Number other_factor);
  void pivot(std::size_t row, std::size_t column, Number leaving_value);
  std::size_t movable_column(std::size_t row, Number direction);
  bool restore_feasibility();
  void clear_objective();
  void add_to_objective(std::size_t quantity, Number coefficient);
  std::optional<Fraction> optimise();
  bool drop(std::size_t quantity, bool is_upper, bool regardless);

  const Polyhedron& polyhedron_;
  Budget& budget_;
  Status status_ = Status::unbuilt;
  std::vector<std::size_t> quantity_of_;  // by unknown
  std::vector<Quantity> quantities_;
  std::vector<Row> rows_;  // the last is the objective
  std::vector<Column> columns_;
  std::vector<Number> entries_;  // denominator * basic quantity = sum of entry * column's quantity
};

}  // namespace fpcc::inference
