// Exact step counts at the price of one subtraction and one test for each turn of a loop.
//
// At every point of the native code, the fuel left is the fuel register plus a constant, the
// credit. Executing an instruction lowers the credit by one and costs nothing at run time. Only
// where two paths meet with different credits does one of them adjust the register.
//
// Fuel is tested at the targets of backward jumps and wherever an indirect jump lands. Each test
// demands enough for the longest path to the next, so native code never runs out in between.
#pragma once

#include <cstdint>
#include <vector>

#include "machine/translator/listing.hpp"

namespace fpcc::translator {

struct SiteFuel {
  // The most steps that native code can take from here before it tests fuel again.
  std::int32_t needed = 0;
  // The credit that a jump must bring, and the one in force when the instruction begins. They
  // differ only at a backward target, where `credit` is `needed`: the test is then for a sign.
  std::int32_t arrival = 0;
  std::int32_t credit = 0;
  // The credit with which the instruction ends. A branch adjusts to it before it compares.
  std::int32_t departure = 0;
};

// One for each site.
std::vector<SiteFuel> plan_fuel(const Listing& listing);

}  // namespace fpcc::translator
