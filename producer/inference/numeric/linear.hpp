// Linear forms with integer coefficients, over numbered unknowns.
#pragma once

#include <compare>
#include <cstdint>
#include <exception>
#include <span>
#include <utility>

#include "producer/inference/numeric/interval.hpp"
#include "producer/inference/numeric/small_vector.hpp"

namespace fpcc::inference {

using Unknown = std::uint32_t;

// Thrown when a number outgrows its type. Whoever catches it falls back on knowing less.
struct Overflow : std::exception {};

inline Number exact(Wide n) {
  if (n <= -infinity || infinity <= n) throw Overflow();
  return static_cast<Number>(n);
}

class Linear {
 public:
  struct Term {
    Unknown unknown;
    Number coefficient;
    auto operator<=>(const Term&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  Linear() = default;
  // A number converts silently, so that `length - 1` reads as it should.
  Linear(Number constant) : constant_(constant) {}
  static Linear of(Unknown unknown, Number coefficient = 1);

  // In ascending order of unknowns, with no coefficient of zero.
  [[nodiscard]] std::span<const Term> terms() const { return terms_.view(); }
  [[nodiscard]] Number constant() const { return constant_; }
  [[nodiscard]] bool is_constant() const { return terms().empty(); }
  [[nodiscard]] Number coefficient(Unknown unknown) const;
  [[nodiscard]] Number largest_coefficient() const;
  // The greatest common divisor of the coefficients; 0 for a constant.
  [[nodiscard]] Number content() const;
  [[nodiscard]] bool is_parallel_to(const Linear& other) const { return terms_ == other.terms_; }

  Linear& add(const Linear& other, Number factor = 1);
  Linear& scale(Number factor);
  // For a positive divisor of every coefficient. The constant is rounded down.
  Linear& divide(Number divisor);
  // The form with coprime coefficients that is at most 0 at the same integer points.
  Linear& tighten();
  // Subtracts `first` from the number of every unknown.
  Linear& renumber_from(Unknown first);
  // Whether the unknown occurred.
  bool substitute(Unknown unknown, const Linear& replacement);
  // Cancels an unknown against a form that has it, scaling this one by a positive number only.
  Linear& cancel(Unknown unknown, const Linear& other);

  auto operator<=>(const Linear&) const = default;  // NOLINT(modernize-use-nullptr)

 private:
  SmallVector<Term, 3> terms_;
  Number constant_ = 0;
};

inline Linear operator+(Linear a, const Linear& b) { return std::move(a.add(b)); }
inline Linear operator-(Linear a, const Linear& b) { return std::move(a.add(b, -1)); }
inline Linear operator-(Linear a) { return std::move(a.scale(-1)); }
inline Linear operator*(Number factor, Linear a) { return std::move(a.scale(factor)); }
inline Linear tightened(Linear a) { return std::move(a.tighten()); }

// Orders forms with few terms and small coefficients first.
bool is_simpler(const Linear& a, const Linear& b);

// The values of a form when each unknown ranges over `bounds(unknown)` by itself.
template <typename Bounds>
Interval box_range(const Linear& form, const Bounds& bounds) {
  Interval sum = Interval::just(form.constant());
  for (const auto& [unknown, coefficient] : form.terms())
    sum = sum + Interval::just(coefficient) * bounds(unknown);
  return sum;
}

}  // namespace fpcc::inference
