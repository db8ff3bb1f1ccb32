// Small programs for timing the engines. Each loop also exists in C++, to compare with.
#pragma once

#include <string_view>
#include <vector>

#include "tests/machine/words.hpp"

namespace fpcc::test {

// Takes two buffers in r1 and r2 and a size in r3, and answers in r0.
struct Workload {
  std::string_view name;
  Word size;
  Words words;
  Word (*compiled)(std::uint8_t* first, std::uint8_t* second, Word size);
};

std::vector<Workload> loop_workloads();

// `ip and tcp dst port 22` for the Ethernet frame at r1, of r3 bytes.
Words packet_filter();

}  // namespace fpcc::test
