// Chooses what a module keeps in host registers. Only speed depends on the choice.
#pragma once

#include <cstdint>
#include <vector>

#include "machine/translator/listing.hpp"

namespace fpcc::translator {

struct Resident {
  std::uint8_t guest = 0;
  // Not the guest register but the host address of the byte that it points at. An indexed access
  // then takes one instruction, and each write to the guest register takes one more.
  bool is_pointer = false;
  bool is_written = false;
};

// The hottest first. The first `cheap` host registers cost less, as they need no saving.
std::vector<Resident> plan_registers(const Listing& listing, std::size_t cheap,
                                     std::size_t available);

}  // namespace fpcc::translator
