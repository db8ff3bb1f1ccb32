// Addresses as they appear in listings and messages.
#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <string>

namespace fpcc {

inline std::string hexadecimal_address(std::int64_t address) {
  const auto bits = static_cast<std::uint64_t>(address);
  std::array<char, 16> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), address < 0 ? 0 - bits : bits, 16).ptr;
  return (address < 0 ? "-0x" : "0x") + std::string(digits.data(), end);
}

}  // namespace fpcc
