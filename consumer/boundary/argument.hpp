// What a host passes for one parameter. It refers to the host's buffer or Value, and owns nothing.
#pragma once

#include <concepts>
#include <cstdint>
#include <limits>
#include <ranges>
#include <type_traits>
#include <utility>

#include "consumer/boundary/value.hpp"

namespace fpcc {

template <class Range>
concept IntegerBuffer = std::ranges::contiguous_range<Range> && std::ranges::sized_range<Range> &&
    std::integral<std::ranges::range_value_t<Range>>;

struct Argument {
  enum class Kind : std::uint8_t { number, buffer, structured };

  Argument() = default;

  template <std::integral Integer>
  Argument(Integer integer)
      : number(std::in_range<std::int64_t>(+integer) ? static_cast<std::int64_t>(+integer)
                                                     : std::numeric_limits<std::int64_t>::max()) {}

  // A span, vector, array or string. Only one whose elements are not const can be written.
  template <IntegerBuffer Range>
  Argument(Range&& range)  // NOLINT(bugprone-forwarding-reference-overload): it is constrained
      : kind(Kind::buffer),
        is_writable(!std::is_const_v<std::remove_pointer_t<decltype(std::ranges::data(range))>>),
        bytes(reinterpret_cast<const std::uint8_t*>(std::ranges::data(range))),
        size(std::ranges::size(range) * sizeof(std::ranges::range_value_t<Range>)) {}

  Argument(const Value& structured) : kind(Kind::structured), value(&structured) {}

  Kind kind = Kind::number;
  bool is_writable = false;
  std::int64_t number = 0;
  const std::uint8_t* bytes = nullptr;
  std::size_t size = 0;  // in bytes
  const Value* value = nullptr;
};

}  // namespace fpcc
