// Equations are solved over the integers by changes of basis, and the other unknowns eliminated as
// by Fourier and Motzkin. Whenever a row's coefficients share a divisor its bound is rounded, which
// is a cut. Where elimination would lose integer information, it is tried again in a reduced basis,
// whose last unknowns are the directions in which the solutions lie thinnest.
#include "producer/solver/cuts.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "producer/solver/lattice.hpp"

namespace fpcc::solver {
namespace {

constexpr std::size_t most_rows = 600;

using Vector = std::vector<mpz_class>;
using CutSet = std::set<std::size_t>;

struct Row {
  Vector coefficients;
  mpz_class constant;
  CutSet needs{};  // the cuts from which it follows over the rationals
};

// A form that lies between 0 and `width`.
struct Slab {
  Linear form;
  mpz_class width;
  CutSet needs;
};

// What all attempts have found.
struct Findings {
  std::vector<Linear> cuts;
  std::optional<CutSet> contradiction;
  std::optional<Slab> thinnest;
};

CutSet united(CutSet a, const CutSet& b) {
  a.insert(b.begin(), b.end());
  return a;
}

Vector opposite(Vector vector) {
  for (mpz_class& entry : vector) entry = -entry;
  return vector;
}

// The combination of two rows in which the column cancels, with a positive multiple of `row`.
Row cancelled(const Row& row, const Row& other, std::size_t column) {
  const mpz_class times = abs(other.coefficients[column]);
  const mpz_class other_times = -row.coefficients[column] * sgn(other.coefficients[column]);
  Row result{
      {}, times * row.constant + other_times * other.constant, united(row.needs, other.needs)};
  for (std::size_t i = 0; i < row.coefficients.size(); ++i) {
    result.coefficients.emplace_back(times * row.coefficients[i] +
                                     other_times * other.coefficients[i]);
  }
  return result;
}

class System {
 public:
  enum class Order : std::uint8_t { exact_only, cheapest_first, by_column };

  System(const std::vector<Constraint>& constraints, Findings& findings) : findings_(&findings) {
    std::map<std::size_t, std::size_t> columns;
    for (const Constraint& constraint : constraints) {
      for (const auto& [number, coefficient] : constraint.form.coefficients) {
        if (columns.emplace(number, basis_.size()).second)
          basis_.push_back(Linear::unknown(number));
      }
    }
    for (const Constraint& constraint : constraints) {
      Row row{Vector(basis_.size()), constraint.form.constant};
      for (const auto& [number, coefficient] : constraint.form.coefficients) {
        row.coefficients[columns[number]] = coefficient;
      }
      (constraint.is_equation ? equations_ : rows_).push_back(std::move(row));
    }
  }

  void eliminate(Order order) {
    while (!findings_->contradiction) {
      if (!equations_.empty()) {
        solve_equation();
        continue;
      }
      tighten_rows();
      if (!equations_.empty() || findings_->contradiction) continue;
      const std::optional<std::size_t> column = choose_column(order);
      if (!column) return;
      project(*column);
    }
  }

  // Weighs each row by the inverse of its slab's width, so that a short basis vector is a step
  // that the solutions have room for.
  void reduce() {
    const std::map<Vector, Row> index = indexed_rows();
    std::vector<std::optional<mpz_class>> widths;
    mpz_class widest = 1;
    for (const Row& row : rows_) {
      const auto facing = index.find(opposite(row.coefficients));
      widths.emplace_back();
      if (facing != index.end()) widths.back() = row.constant + facing->second.constant + 1;
      widest = std::max<mpz_class>(widest, widths.back().value_or(0) + abs(row.constant));
      for (const mpz_class& entry : row.coefficients)
        widest = std::max<mpz_class>(widest, abs(entry));
    }
    const mpz_class scale = widest << 8;
    std::vector<Vector> vectors(basis_.size());
    for (std::size_t column = 0; column < basis_.size(); ++column) {
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        const mpz_class weight = scale * scale / widths[i].value_or(scale);
        vectors[column].emplace_back(weight * rows_[i].coefficients[column]);
      }
      // A slight identity part keeps the vectors independent.
      for (std::size_t i = 0; i < basis_.size(); ++i)
        vectors[column].emplace_back(i == column ? 1 : 0);
    }
    for (const BasisStep& step : reduce_basis(vectors)) change_basis(step);
  }

 private:
  Linear original(const Row& row) const {
    Linear form{{}, row.constant};
    for (std::size_t i = 0; i < basis_.size(); ++i) form.add(basis_[i], row.coefficients[i]);
    return form;
  }

  void change_basis(const BasisStep& step) {
    for (std::vector<Row>* rows : {&equations_, &rows_}) {
      for (Row& row : *rows) {
        if (step.times == 0) swap(row.coefficients[step.target], row.coefficients[step.source]);
        row.coefficients[step.target] -= step.times * row.coefficients[step.source];
      }
    }
    if (step.times == 0) std::swap(basis_[step.target], basis_[step.source]);
    basis_[step.source].add(basis_[step.target], step.times);
  }

  // Divides out the common divisor. Gives false for a row with no unknown.
  bool tighten(Row& row) {
    mpz_class divisor = 0;
    for (const mpz_class& entry : row.coefficients) divisor = gcd(divisor, entry);
    if (divisor == 0) {
      if (row.constant < 0) contradict(row.needs);
      return false;
    }
    const bool is_cut = row.constant % divisor != 0;
    for (mpz_class& entry : row.coefficients) entry /= divisor;
    row.constant = floor_quotient(row.constant, divisor);
    if (is_cut) {
      row.needs.insert(findings_->cuts.size());
      findings_->cuts.push_back(original(row));
    }
    return true;
  }

  void contradict(const CutSet& needs) {
    std::optional<CutSet>& best = findings_->contradiction;
    if (!best || needs.size() < best->size()) best = needs;
  }

  // Runs Euclid's algorithm on the columns until the last equation has one unknown.
  std::optional<std::size_t> isolate_unknown() {
    const Vector& coefficients = equations_.back().coefficients;
    for (;;) {
      std::vector<std::size_t> columns;
      for (std::size_t i = 0; i < basis_.size(); ++i) {
        if (coefficients[i] != 0) columns.push_back(i);
      }
      if (columns.empty()) return std::nullopt;
      if (columns.size() == 1) return columns[0];
      const std::size_t pivot = std::ranges::min(
          columns, {}, [&](std::size_t i) { return mpz_class(abs(coefficients[i])); });
      for (const std::size_t i : columns) {
        if (i != pivot) change_basis({i, pivot, coefficients[i] / coefficients[pivot]});
      }
    }
  }

  void solve_equation() {
    const std::optional<std::size_t> column = isolate_unknown();
    Row equation = std::move(equations_.back());
    equations_.pop_back();
    if (!column) {
      if (equation.constant != 0) contradict(equation.needs);
    } else if (equation.constant % equation.coefficients[*column] != 0) {
      tighten(equation);
      contradict(equation.needs);
    } else {
      tighten(equation);
      for (std::vector<Row>* rows : {&equations_, &rows_}) {
        for (Row& row : *rows) {
          if (row.coefficients[*column] != 0) row = cancelled(row, equation, *column);
        }
      }
    }
  }

  // The strongest row in each direction.
  std::map<Vector, Row> indexed_rows() const {
    std::map<Vector, Row> index;
    for (const Row& row : rows_) {
      Row& kept = index.emplace(row.coefficients, row).first->second;
      const bool is_simpler = row.constant == kept.constant && row.needs.size() < kept.needs.size();
      if (row.constant < kept.constant || is_simpler) kept = row;
    }
    return index;
  }

  // Rounds every row, drops the weaker of parallel ones, and sets opposite ones against each other.
  void tighten_rows() {
    std::erase_if(rows_, [&](Row& row) { return !tighten(row); });
    const std::map<Vector, Row> index = indexed_rows();
    rows_.clear();
    for (const auto& [direction, row] : index) {
      rows_.push_back(row);
      const auto facing = index.find(opposite(direction));
      if (facing == index.end() || facing->first < direction) continue;
      const mpz_class width = row.constant + facing->second.constant;
      const CutSet needs = united(row.needs, facing->second.needs);
      if (width < 0) {
        contradict(needs);
      } else if (width == 0) {
        equations_.push_back({direction, row.constant, needs});
      } else if (!findings_->thinnest || width < findings_->thinnest->width) {
        findings_->thinnest = {original(row), width, needs};
      }
    }
  }

  // Elimination is exact, keeping just the shadows of integer solutions, if all of a column's lower
  // bounds or all of its upper bounds have the coefficient 1.
  std::optional<std::size_t> choose_column(Order order) const {
    std::optional<std::tuple<mpz_class, std::size_t, std::size_t>> best;
    for (std::size_t column = 0; column < basis_.size(); ++column) {
      std::size_t lower = 0;
      std::size_t upper = 0;
      mpz_class largest = 1;
      mpz_class smallest = -1;
      for (const Row& row : rows_) {
        const mpz_class& entry = row.coefficients[column];
        if (entry != 0) ++(entry > 0 ? lower : upper);
        largest = std::max(largest, entry);
        smallest = std::min(smallest, entry);
      }
      const std::size_t rows_after = rows_.size() + lower * upper - lower - upper;
      if (lower + upper == 0 || rows_after > most_rows) continue;
      if (order == Order::by_column) return column;
      const mpz_class coarseness = std::min<mpz_class>(largest, -smallest);
      if (order == Order::exact_only && coarseness != 1) continue;
      const std::tuple candidate{coarseness, rows_after, column};
      if (!best || candidate < *best) best = candidate;
    }
    if (!best) return std::nullopt;
    return std::get<2>(*best);
  }

  void project(std::size_t column) {
    std::vector<Row> shadow;
    for (const Row& row : rows_) {
      if (row.coefficients[column] == 0) shadow.push_back(row);
      if (row.coefficients[column] <= 0) continue;
      for (const Row& other : rows_) {
        if (other.coefficients[column] < 0) shadow.push_back(cancelled(row, other, column));
      }
    }
    rows_ = std::move(shadow);
  }

  Findings* findings_;
  std::vector<Linear> basis_;  // what each column stands for
  std::vector<Row> equations_;
  std::vector<Row> rows_;
};

}  // namespace

std::optional<CutPlan> plan_cuts(const std::vector<Constraint>& constraints) {
  Findings findings;
  System system(constraints, findings);
  system.eliminate(System::Order::exact_only);
  System(system).eliminate(System::Order::cheapest_first);
  if (!findings.contradiction) {
    system.reduce();
    system.eliminate(System::Order::by_column);
  }

  CutPlan plan;
  CutSet needs;
  if (findings.contradiction) {
    needs = *findings.contradiction;
  } else if (findings.thinnest) {
    needs = findings.thinnest->needs;
    plan.split = findings.thinnest->form;
    plan.split->constant -= (findings.thinnest->width + 1) / 2;
  } else {
    return std::nullopt;
  }
  for (const std::size_t cut : needs) plan.cuts.push_back(findings.cuts[cut]);
  return plan;
}

}  // namespace fpcc::solver
