// The translator's product, and the pages that hold it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "machine/translator/listing.hpp"

namespace fpcc::translator {

// A row of the table through which calls and indirect jumps reach a site.
struct Landing {
  std::int64_t needed;  // with less fuel than this, the stepper takes over
  std::int64_t credit;
  std::uint64_t code;  // an offset into the code, until it is installed
};

// Position-independent code that begins with a Translation::NativeFunction, and expects its table
// right after its last byte.
struct NativeCode {
  std::vector<std::uint8_t> bytes;
  std::vector<Landing> landings;
};

NativeCode translate_to_x86(const Listing& listing, std::span<const Word> entries);

// Code that begins with a PureFunction's entry, and has no table. `used` has a bit for each guest
// register in it, those of r0 and r1 included.
constexpr int max_pure_registers = 11;
NativeCode translate_pure_to_x86(const Listing& listing, std::uint32_t used);

// Copies the code to pages of its own, which become executable only once they are read-only.
// Null if the system allows no executable memory.
std::shared_ptr<void> install(NativeCode code);

}  // namespace fpcc::translator
