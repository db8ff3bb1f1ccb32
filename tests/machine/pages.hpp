// What the system says about this process's pages.
#pragma once

#include <cstdint>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace fpcc::test {

struct Mapping {
  std::uintptr_t low = 0;
  std::uintptr_t high = 0;
  std::string protection;  // such as "r-xp"
};

inline std::vector<Mapping> mappings() {
  std::vector<Mapping> result;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    Mapping& mapping = result.emplace_back();
    char dash = 0;
    std::istringstream(line) >> std::hex >> mapping.low >> dash >> mapping.high >>
        mapping.protection;
  }
  return result;
}

inline std::string protection_at(const void* pointer) {
  const auto address = reinterpret_cast<std::uintptr_t>(pointer);
  for (const Mapping& mapping : mappings()) {
    if (mapping.low <= address && address < mapping.high) return mapping.protection;
  }
  return "none";
}

}  // namespace fpcc::test
