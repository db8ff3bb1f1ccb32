// The limits on running code. Every default is finite.
#pragma once

#include <cstdint>

namespace fpcc {

struct Limits {
  std::uint64_t fuel = 1'000'000'000;      // steps in one call
  std::uint64_t stack = 1 << 20;           // bytes
  std::uint64_t heap = 256 << 20;          // bytes, structured arguments included
  std::uint64_t evaluation = 100'000'000;  // operations spent on one contract
  std::uint64_t result_items = 1 << 24;    // numbers and arrays in one structured result
};

}  // namespace fpcc
