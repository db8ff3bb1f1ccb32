// Builds, rewrites and simplifies formulas. A slot that a quantifier binds is at least
// `first_bound`.
#pragma once

#include <functional>

#include "producer/c/ir/ir.hpp"

namespace fpcc::c {

constexpr std::int64_t first_bound = std::int64_t{1} << 40;

constexpr std::int64_t first_variable = 2 * first_bound;  // of a logic function or lemma

// In a signature, until there is code, these slots are the addresses of the static objects.
constexpr std::int64_t static_slot(ObjectId object) { return -2 - std::int64_t{object}; }
constexpr std::optional<ObjectId> static_in(Value slot) {
  return slot > INT32_MAX ? std::optional(ObjectId{0} - 2 - slot) : std::nullopt;
}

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

// With each address written as a pointer and a subscript, where it can be.
Formula with_subscripts(Formula formula);
// The arguments are pushed, the last first.
inline Citation citation_of(std::int64_t lemma, const Formula& pushes) {
  if (pushes.kind != Formula::push) return {static_cast<std::size_t>(lemma)};
  Citation citation = citation_of(lemma, pushes.operands[1]);
  citation.arguments.push_back(pushes.operands[0]);
  return citation;
}
// Whether it has only what inference and the reports understand.
bool is_plain(const Formula& formula);
bool mentions_statics(const Formula& formula);

// ranges.cpp
// The bytes from `low` and below `high`. With a stride, only the first `width` of each such step.
struct ByteRange {
  Formula low;
  Formula high;
  std::int64_t stride = 0;
  Formula width = number(0);
};
Formula lies_in(const ByteRange& inner, const ByteRange& outer);
Formula are_apart(const ByteRange& a, const ByteRange& b);
// That each cell of the object is as it was, unless it meets one of the ranges. `since` is the
// value of the `earlier`.
Formula unchanged_outside(const Formula& start, const Formula& bytes, Word cell_size,
                          const std::vector<ByteRange>& ranges, std::int64_t since);
// A list of ranges as one formula, so that an instruction can carry it, and back.
Formula packed(const std::vector<ByteRange>& ranges);
std::vector<ByteRange> unpacked(const Formula& list);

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
