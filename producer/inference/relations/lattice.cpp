// Hermite reduction of the generators of two lattices, and of the step from one to the other.
#include "producer/inference/relations/lattice.hpp"

#include <cstdlib>

namespace fpcc::inference {
namespace {

// A larger step is a coincidence of constants, not a stride.
constexpr Number max_step = Number{1} << 20;
constexpr Number max_origin = Number{1} << 36;

// Columns are kept as forms whose unknowns are the rows.
using Column = Linear;

// A row with a coefficient beyond the limit gets a column of its own, and so loses its relations.
std::vector<Column> generators(std::span<const Linear> first, std::span<const Linear> second,
                               Number limit) {
  std::vector<Column> unrelated;
  std::vector<Column> of_first;
  std::vector<Column> of_second;
  Column step;
  const auto scatter = [](const Linear& form, Unknown row, std::vector<Column>& columns) {
    for (const auto& [symbol, coefficient] : form.terms()) {
      if (symbol >= columns.size()) columns.resize(symbol + 1);
      columns[symbol].add(Linear::of(row, coefficient));
    }
  };
  for (Unknown row = 0; row < first.size(); ++row) {
    const Number distance = second[row].constant() - first[row].constant();
    const bool is_constant = first[row].is_constant() && second[row].is_constant();
    if (std::max(first[row].largest_coefficient(), second[row].largest_coefficient()) > limit ||
        (std::abs(distance) > limit && (is_constant || limit < max_step))) {
      unrelated.push_back(Linear::of(row));
      continue;
    }
    scatter(first[row], row, of_first);
    scatter(second[row], row, of_second);
    step.add(Linear::of(row, distance));
  }
  std::ranges::move(of_first, std::back_inserter(unrelated));
  std::ranges::move(of_second, std::back_inserter(unrelated));
  unrelated.push_back(std::move(step));
  return unrelated;
}

// The entry in a row, for a column that has none above it.
Number leading(const Column& column, Unknown row) {
  if (column.is_constant() || column.terms().front().unknown != row) return 0;
  return column.terms().front().coefficient;
}

// Euclid's algorithm along a row. Takes out the one column that is left with an entry there.
Column take_pivot(std::vector<Column>& columns, Unknown row) {
  Column pivot;
  for (Column& column : columns) {
    while (const Number entry = leading(column, row)) {
      const Number divisor = leading(pivot, row);
      if (divisor == 0 || std::abs(entry) < std::abs(divisor))
        std::swap(column, pivot);
      else
        column.add(pivot, -(entry / divisor));
    }
  }
  return leading(pivot, row) < 0 ? -pivot : pivot;
}

Lattice reduced(std::vector<Column> columns, std::span<const Linear> first, Budget& budget) {
  budget.spend(first.size() * (64 + 2 * columns.size()));
  Column origin;
  for (Unknown row = 0; row < first.size(); ++row)
    origin.add(Linear::of(row, first[row].constant()));

  Lattice lattice;
  std::vector<Column> basis;
  for (Unknown row = 0; row < first.size(); ++row) {
    Column pivot = take_pivot(columns, row);
    if (pivot.is_constant()) continue;
    const Number modulus = leading(pivot, row);
    const auto reduce = [&](Column& column) {
      column.add(pivot, -floor_divide(column.coefficient(row) + (modulus - 1) / 2, modulus));
    };
    std::ranges::for_each(basis, reduce);
    reduce(origin);
    basis.push_back(std::move(pivot));
    lattice.pivots.push_back(row);
  }

  lattice.rows.resize(first.size());
  for (const auto& [row, entry] : origin.terms()) lattice.rows[row] = entry;
  for (Unknown coordinate = 0; coordinate < basis.size(); ++coordinate)
    for (const auto& [row, entry] : basis[coordinate].terms())
      lattice.rows[row].add(Linear::of(coordinate, entry));
  return lattice;
}

}  // namespace

Lattice common_lattice(std::span<const Linear> first, std::span<const Linear> second,
                       Budget& budget) {
  const auto is_modest = [](const Linear& row) {
    return row.largest_coefficient() <= max_step && std::abs(row.constant()) <= max_origin;
  };
  for (const Number limit : {max_step, Number{16}, Number{1}}) {
    try {
      Lattice lattice = reduced(generators(first, second, limit), first, budget);
      if (std::ranges::all_of(lattice.rows, is_modest)) return lattice;
    } catch (const Overflow&) {
      continue;
    }
  }
  return reduced(generators(first, second, 0), first, budget);
}

std::vector<Linear> Lattice::coordinates(std::span<const Linear> point) const {
  std::vector<Linear> found;
  found.reserve(pivots.size());
  for (const std::size_t row : pivots) {
    const std::span<const Linear::Term> terms = rows[row].terms();
    Linear rest = point[row] - rows[row].constant();
    for (const auto& [earlier, coefficient] : terms.first(terms.size() - 1))
      rest.add(found[earlier], -coefficient);
    found.push_back(std::move(rest.divide(terms.back().coefficient)));
  }
  return found;
}

}  // namespace fpcc::inference
