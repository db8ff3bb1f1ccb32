#include "producer/solver/relevance.hpp"

#include <algorithm>
#include <queue>
#include <unordered_set>
#include <utility>

namespace fpcc::solver {
namespace {

constexpr std::size_t first_batch = 16;
constexpr std::size_t growth = 4;

// Unknowns are even and opaque atoms odd.
using Symbols = std::vector<std::size_t>;

void gather(const Formula* formula, Symbols& symbols, std::unordered_set<const Formula*>& seen) {
  if (formula->shape == Shape::atom) symbols.push_back(2 * formula->term->serial + 1);
  for (const auto& [number, times] : formula->constraint.form.coefficients) {
    symbols.push_back(2 * number);
  }
  if (formula->left == nullptr || !seen.insert(formula).second) return;
  gather(formula->left, symbols, seen);
  gather(formula->right, symbols, seen);
}

Symbols symbols_of(const Formula* formula) {
  Symbols symbols;
  std::unordered_set<const Formula*> seen;
  gather(formula, symbols, seen);
  std::ranges::sort(symbols);
  symbols.erase(std::unique(symbols.begin(), symbols.end()), symbols.end());
  return symbols;
}

// Shortest paths, where a step through a symbol costs the number of formulas that have it: one that
// is everywhere, such as a buffer's length, ties nothing closely. The unconnected come last.
std::vector<std::size_t> by_distance(const Formulas& formulas, const Formula* focus) {
  std::vector<Symbols> symbols;
  std::unordered_map<std::size_t, std::vector<std::size_t>> users;
  for (std::size_t i = 0; i < formulas.size(); ++i) {
    for (const std::size_t symbol : symbols.emplace_back(symbols_of(formulas[i]))) {
      users[symbol].push_back(i);
    }
  }
  // Negated distance and position, so that of equally near formulas the latest comes first.
  std::priority_queue<std::pair<std::int64_t, std::size_t>> queue;
  const auto spread = [&](const Symbols& from, std::int64_t nearness) {
    for (const std::size_t symbol : from) {
      const std::vector<std::size_t> reached = std::exchange(users[symbol], {});
      for (const std::size_t i : reached) queue.emplace(nearness - std::ssize(reached), i);
    }
  };
  for (std::size_t i = 0; i < formulas.size(); ++i) {
    queue.emplace(formulas[i] == focus ? 0 : INT64_MIN / 2, i);
  }
  spread(symbols_of(focus), 0);
  std::vector<std::size_t> order;
  for (std::vector<bool> is_placed(formulas.size()); order.size() < formulas.size();) {
    const auto [nearness, i] = queue.top();
    queue.pop();
    if (is_placed[i]) continue;
    is_placed[i] = true;
    order.push_back(i);
    spread(symbols[i], nearness);
  }
  return order;
}

}  // namespace

Outcome nearest_first(const Formulas& formulas, const Formula* focus,
                      const std::function<Outcome(const Formulas&)>& check) {
  if (formulas.size() <= 2 * first_batch) return check(formulas);
  std::vector<std::size_t> order = by_distance(formulas, focus);
  for (std::size_t count = first_batch; 2 * count < formulas.size(); count *= growth) {
    Formulas nearest;
    for (std::size_t i = 0; i < count; ++i) nearest.push_back(formulas[order[i]]);
    Outcome outcome = check(nearest);
    if (outcome.status != Status::contradictory) continue;
    for (std::size_t& position : outcome.core) position = order[position];
    std::ranges::sort(outcome.core);
    return outcome;
  }
  return check(formulas);
}

}  // namespace fpcc::solver
