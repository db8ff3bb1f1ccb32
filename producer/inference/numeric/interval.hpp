// Intervals of integers: the lattice and the exact arithmetic of the paper's Figure 3.
#pragma once

#include <algorithm>
#include <cstdint>

namespace fpcc::inference {

using Number = std::int64_t;
using Wide = __int128;

constexpr Number infinity = Number{1} << 60;

// The divisor must be positive.
template <typename Integer>
constexpr Integer floor_divide(Integer dividend, Integer divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

// An end at -infinity or infinity is open.
struct Interval {
  Number low = -infinity;
  Number high = infinity;

  static constexpr Interval just(Number n) { return {n, n}; }
  static constexpr Interval none() { return {infinity, -infinity}; }
  // Rounds ends that are too large outwards.
  static constexpr Interval enclosing(Wide low, Wide high) {
    return {static_cast<Number>(std::clamp<Wide>(low, -infinity, infinity - 1)),
            static_cast<Number>(std::clamp<Wide>(high, 1 - infinity, infinity))};
  }

  [[nodiscard]] constexpr bool is_empty() const { return low > high; }
  [[nodiscard]] constexpr bool is_single() const { return low == high; }
  [[nodiscard]] constexpr bool is_finite() const { return -infinity < low && high < infinity; }
  [[nodiscard]] constexpr bool contains(Number n) const { return low <= n && n <= high; }
  [[nodiscard]] constexpr bool contains(Interval other) const {
    return other.is_empty() || (low <= other.low && other.high <= high);
  }
  bool operator==(const Interval&) const = default;
};

constexpr Interval meet(Interval a, Interval b) {
  const Interval both{std::max(a.low, b.low), std::min(a.high, b.high)};
  return both.is_empty() ? Interval::none() : both;
}

constexpr Interval join(Interval a, Interval b) {
  if (a.is_empty()) return b;
  if (b.is_empty()) return a;
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

constexpr Interval operator-(Interval a) { return {-a.high, -a.low}; }

constexpr Interval operator+(Interval a, Interval b) {
  if (a.is_empty() || b.is_empty()) return Interval::none();
  return Interval::enclosing(std::min(a.low, b.low) == -infinity ? -infinity : a.low + b.low,
                             std::max(a.high, b.high) == infinity ? infinity : a.high + b.high);
}

constexpr Interval operator-(Interval a, Interval b) { return a + -b; }

// An open end times anything but zero is at least as large, so it stays open.
constexpr Interval operator*(Interval a, Interval b) {
  if (a.is_empty() || b.is_empty()) return Interval::none();
  const auto [low, high] = std::minmax(
      {Wide{a.low} * b.low, Wide{a.low} * b.high, Wide{a.high} * b.low, Wide{a.high} * b.high});
  return Interval::enclosing(low, high);
}

// Rounds down. The divisors must be positive.
constexpr Interval operator/(Interval a, Interval b) {
  if (a.is_empty() || b.is_empty()) return Interval::none();
  return {a.low == -infinity ? a.low : floor_divide(a.low, a.low < 0 ? b.low : b.high),
          a.high == infinity ? a.high : floor_divide(a.high, a.high < 0 ? b.high : b.low)};
}

}  // namespace fpcc::inference
