// Says which check of the switchable copy is off: the one numbered by FPCC_DISABLED_CHECK.
#pragma once

#include <cstdlib>

inline bool is_disabled(long check) {
  static const char* const chosen = std::getenv("FPCC_DISABLED_CHECK");
  static const long number = chosen == nullptr ? 0 : std::strtol(chosen, nullptr, 10);
  return check == number;
}
