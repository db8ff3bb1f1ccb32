// Eliminates the unknowns of a system over the integers. Equations are solved by changes of basis,
// and inequalities combined as by Fourier and Motzkin. Whenever a row's coefficients share a
// divisor its bound is rounded, which is a cut.
#pragma once

#include <optional>
#include <set>
#include <variant>
#include <vector>

#include "producer/solver/lattice.hpp"
#include "producer/solver/linear.hpp"

namespace fpcc::solver {

// From what a row follows over the rationals, and from what those cuts do.
struct Grounds {
  std::set<std::size_t> constraints{};
  std::set<std::size_t> cuts{};

  Grounds with(const Grounds& other) const;
  bool is_simpler_than(const Grounds& other) const;
};

// A form that lies between 0 and `width`.
struct Slab {
  Linear form;
  mpz_class width;
  Grounds grounds;
};

// What a system and its copies have found, in terms of the original unknowns.
struct Findings {
  std::vector<Linear> cuts{};
  std::optional<Grounds> contradiction{};
  std::optional<Values> solution{};
  std::optional<Slab> thinnest{};
  std::size_t work = 0;  // in coefficients handled

  bool is_settled() const { return contradiction || solution; }
};

class System {
 public:
  System(const std::vector<Constraint>& constraints, Findings& findings);

  // Makes only steps that keep just the shadows of integer solutions.
  void eliminate_exactly();

  // Takes the unknowns with the smallest coefficients first.
  void eliminate_cheapest();

  // Moves to a basis whose last unknowns are the directions in which the solutions lie thinnest,
  // and takes the unknowns in that order.
  void eliminate_widest();

 private:
  struct Row {
    Linear form;
    Grounds grounds{};
  };
  // The bounds that an unknown had when it was eliminated.
  struct Eliminated {
    std::size_t column;
    std::vector<Linear> bounds;
  };
  struct Column {
    std::size_t lower_bounds = 0;
    std::size_t upper_bounds = 0;
    mpz_class largest = 1;
    mpz_class smallest = -1;
  };

  static Row cancelled(const Row& row, const Row& other, std::size_t column);
  Linear original(const Linear& form) const;
  void contradict(const Grounds& grounds);
  void tighten(Row& row);
  void insert(Row row);
  std::vector<Row> extract(std::size_t column);
  void change_basis(const BasisStep& step);
  void solve_equations();
  std::optional<mpz_class> width(const Row& row) const;
  void note_slabs();
  std::map<std::size_t, Column> columns() const;
  bool has_room(const Column& column) const;
  bool project_cheapest(bool only_exact);
  void project(std::size_t column);
  std::vector<std::size_t> reduce();
  void substitute_back();

  Findings* findings_;
  std::map<std::size_t, Linear> basis_;  // what each column stands for
  std::vector<Row> equations_;
  std::map<Values, Row> rows_;  // the strongest in each direction
  std::vector<std::variant<BasisStep, Eliminated>> history_;
};

}  // namespace fpcc::solver
