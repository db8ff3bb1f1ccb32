// Reads the fields that binaries are made of, never past the end.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "consumer/error.hpp"

namespace fpcc {

class Bytes {
 public:
  Bytes(const char* place, std::string_view bytes) : place_(place), all_(bytes) {}
  [[nodiscard]] std::size_t left() const { return all_.size() - at_; }

  [[noreturn]] void fail(const std::string& cause) const {
    throw Error(Failure::malformed,
                std::string(place_) + ", byte " + std::to_string(at_) + ": " + cause);
  }

  std::string_view take(std::size_t count) {
    if (count > left()) fail("it ends too early");
    at_ += count;
    return all_.substr(at_ - count, count);
  }

  // Seven bits a byte, least significant first; the top bit says that more follow.
  std::uint64_t number(std::uint64_t most = UINT64_MAX, const char* what = "a number") {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const std::uint64_t byte = static_cast<unsigned char>(take(1)[0]);
      if (shift == 63 && byte > 1) fail("a number has more than 64 bits");
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) break;
    }
    if (value > most)
      fail(what + (" is " + std::to_string(value)) + ", over the limit of " + std::to_string(most));
    return value;
  }

  std::string_view text(std::size_t most = SIZE_MAX) { return take(number(most, "a length")); }

 private:
  const char* place_;
  std::string_view all_;
  std::size_t at_ = 0;
};

// 0, 1, 2, 3, ... stand for 0, -1, 1, -2, ...
inline std::int64_t zigzag(std::uint64_t code) {
  const auto half = static_cast<std::int64_t>(code / 2);
  return code % 2 == 0 ? half : -half - 1;
}

constexpr std::size_t max_name_bytes = 255;

}  // namespace fpcc
