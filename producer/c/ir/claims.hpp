// Builds, rewrites and simplifies formulas. A slot that a quantifier binds is at least
// `first_bound`.
#pragma once

#include <functional>

#include "producer/c/ir/ir.hpp"

namespace fpcc::c {

constexpr std::int64_t first_bound = std::int64_t{1} << 40;

inline Formula number(std::int64_t n) { return {Formula::number, n}; }
inline Formula word(std::int64_t slot) { return {Formula::slot, slot}; }
Formula combined(Formula::Kind kind, Formula left, Formula right);
Formula extended(Formula unsigned_value, Word width);
inline Formula reading(std::int64_t slot, bool is_signed) {
  return is_signed ? extended(word(slot), 4) : word(slot);
}
inline Formula plus(Formula a, Formula b) {
  return combined(Formula::plus, std::move(a), std::move(b));
}
inline Formula minus(Formula a, Formula b) {
  return combined(Formula::minus, std::move(a), std::move(b));
}
inline Formula times(Formula a, Formula b) {
  return combined(Formula::times, std::move(a), std::move(b));
}
inline Formula at_most(Formula a, Formula b) {
  return combined(Formula::at_most, std::move(a), std::move(b));
}
inline Formula less(Formula a, Formula b) {
  return at_most(plus(std::move(a), number(1)), std::move(b));
}
inline Formula same(Formula a, Formula b) {
  return combined(Formula::same, std::move(a), std::move(b));
}
inline Formula always() { return {}; }
inline Formula never() { return {Formula::negation, 0, {always()}}; }
// These three leave out what is plainly true or false.
Formula both(Formula p, Formula q);
Formula either(Formula p, Formula q);
Formula negation(Formula p);

std::vector<Formula> conjuncts(const Formula& condition);
bool contains(const Formula& formula, Formula::Kind kind);
void for_each_slot(const Formula& formula, const std::function<void(Value)>& visit);
// Bound slots stay.
Formula substituted(const Formula& formula, const std::function<Formula(Value)>& replacement);
// The same claim with bound slots numbered as a signature or an assertion has them, and back.
Formula with_signature_binders(Formula formula);

// A sum of multiples of expressions that are not sums.
struct Sum {
  explicit Sum(const Formula& expression) { add(expression, 1); }
  void add(const Formula& expression, std::int64_t factor);
  [[nodiscard]] Formula formula() const;

  std::vector<std::pair<Formula, std::int64_t>> terms;
  std::int64_t constant = 0;
};

// With like terms cancelled, constants folded, and only positive terms on each side of a
// comparison.
Formula normalised(const Formula& formula);

// The address that a pointer has if no step of its arithmetic wraps.
Formula exact_address(const Function& function, Value pointer);
Formula test_of(const Instruction& branch);

}  // namespace fpcc::c
