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

struct PureForm {
  std::uint32_t registers = 0;  // a bit for each that the code uses, r0 and r1 included
  bool is_burst = false;        // which needs one host register more
};
constexpr int max_pure_registers = 11;

// Code that begins with one of a PureFunction's entries, and has no table.
NativeCode translate_pure_to_x86(const Listing& listing, PureForm form);

// Copies the code to pages of its own, which become executable only once they are read-only.
// Null if the system allows no executable memory.
std::shared_ptr<void> install(NativeCode code);

}  // namespace fpcc::translator
