// Gaussian and Fourier-Motzkin elimination of symbols, in forms that mix symbols and variables.
#include "producer/inference/relations/projection.hpp"

#include <cstdlib>
#include <map>
#include <utility>

namespace fpcc::inference {
namespace {

// In a mixed form, variable v is this unknown plus v, so that the symbols come first.
constexpr Unknown first_variable = Unknown{1} << 30;
constexpr std::size_t max_pending = 96;
// Two forms within these limits combine without overflow.
constexpr Number max_multiplier = Number{1} << 24;
constexpr Number max_constant = Number{1} << 34;

bool has_symbol(const Linear& form) {
  return !form.is_constant() && form.terms().front().unknown < first_variable;
}

Linear unmixed(Linear form) { return std::move(form.renumber_from(first_variable)); }

// The symbol whose elimination adds the fewest constraints.
Unknown cheapest_symbol(const std::vector<Linear>& constraints) {
  std::map<Unknown, std::pair<Number, Number>> signs;
  for (const Linear& constraint : constraints)
    for (const auto& [unknown, coefficient] : constraint.terms())
      if (unknown < first_variable)
        ++(coefficient > 0 ? signs[unknown].first : signs[unknown].second);
  return std::ranges::min_element(signs, {},
                                  [](const auto& entry) {
                                    const auto [above, below] = entry.second;
                                    return above * below - above - below;
                                  })
      ->first;
}

// Keeps the tightest of each direction, simplest first.
void prune(std::vector<Linear>& constraints, std::size_t room) {
  std::ranges::sort(constraints, is_simpler);
  std::vector<Linear> kept;
  for (Linear& constraint : constraints) {
    if (!kept.empty() && kept.back().is_parallel_to(constraint)) kept.pop_back();
    if (kept.size() < room) kept.push_back(std::move(constraint));
  }
  constraints = std::move(kept);
}

}  // namespace

Projection::Projection(std::span<const Binding> bindings, Budget& budget) : budget_(budget) {
  for (const auto& [variable, value] : bindings) {
    Linear zero = value - Linear::of(first_variable + variable);
    reduce(zero);
    if (!has_symbol(zero)) {
      equalities_.push_back(unmixed(std::move(zero.tighten())));
      continue;
    }
    Linear::Term best = zero.terms().front();
    for (const Linear::Term& term : zero.terms())
      if (term.unknown < first_variable && std::abs(term.coefficient) <= std::abs(best.coefficient))
        best = term;
    pivots_.push_back({best.unknown, std::move(zero)});
  }
}

void Projection::reduce(Linear& form) const {
  budget_.spend(16 + 2 * pivots_.size());
  for (const auto& [symbol, zero] : pivots_) {
    if (!has_symbol(form)) return;
    form.cancel(symbol, zero);
  }
}

std::optional<Linear> Projection::express(Linear form) const {
  reduce(form);
  if (has_symbol(form)) return std::nullopt;
  return unmixed(std::move(form));
}

std::vector<Linear> Projection::inequalities(const Polyhedron& polyhedron) const {
  std::vector<Linear> done;
  std::vector<Linear> pending;
  const auto file = [&](Linear form) {
    if (has_symbol(form.tighten()))
      pending.push_back(std::move(form));
    else if (!form.is_constant())
      done.push_back(unmixed(std::move(form)));
  };
  const auto reduce_and_file = [&](Linear form) {
    reduce(form);
    file(std::move(form));
  };
  std::vector<bool> is_used(polyhedron.bounds.size());
  const auto mark = [&](const Linear& form) {
    for (const Linear::Term& term : form.terms())
      if (term.unknown < first_variable) is_used[term.unknown] = true;
  };
  for (const Pivot& pivot : pivots_) mark(pivot.zero);
  for (const Linear& constraint : polyhedron.constraints) {
    mark(constraint);
    reduce_and_file(constraint);
  }
  for (Unknown symbol = 0; symbol < is_used.size(); ++symbol) {
    if (!is_used[symbol]) continue;
    const Interval bounds = polyhedron.bounds[symbol];
    if (bounds.low > -infinity) reduce_and_file(Linear::of(symbol, -1) + bounds.low);
    if (bounds.high < infinity) reduce_and_file(Linear::of(symbol) - bounds.high);
  }
  while (!pending.empty() && !budget_.is_exhausted()) {
    prune(pending, max_pending);
    const Unknown symbol = cheapest_symbol(pending);
    std::vector<Linear> above;
    std::vector<Linear> below;
    for (Linear& form : std::exchange(pending, {})) {
      const Number factor = form.coefficient(symbol);
      if (factor == 0)
        pending.push_back(std::move(form));
      else if (form.largest_coefficient() <= max_multiplier &&
               std::abs(form.constant()) <= max_constant)
        (factor > 0 ? above : below).push_back(std::move(form));
    }
    budget_.spend(32 * (pending.size() + above.size() * below.size()));
    for (const Linear& upper : above)
      for (Linear lower : below) file(std::move(lower.cancel(symbol, upper)));
  }
  prune(done, done.size());
  return done;
}

}  // namespace fpcc::inference
