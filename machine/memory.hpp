// Guest memory: one reservation that contains every address an instruction can form.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "machine/layout.hpp"

namespace fpcc {

// A set of byte addresses.
class RangeSet {
 public:
  // From `low` up to but not including `high`.
  struct Range {
    std::uint64_t low;
    std::uint64_t high;
  };

  void add(std::uint64_t low, std::uint64_t high);
  void remove(std::uint64_t low, std::uint64_t high);
  void clear() { ranges_.clear(); }
  // An empty range is always covered, and never overlaps.
  [[nodiscard]] bool covers(std::uint64_t low, std::uint64_t high) const {
    if (low >= high) return true;
    const auto found = std::ranges::upper_bound(ranges_, low, {}, &Range::high);
    return found != ranges_.end() && found->low <= low && high <= found->high;
  }
  [[nodiscard]] bool overlaps(std::uint64_t low, std::uint64_t high) const;
  // In ascending order, with a gap between any two.
  [[nodiscard]] std::span<const Range> ranges() const { return ranges_; }

 private:
  std::vector<Range> ranges_;
};

// All addresses count bytes, and all ranges exclude their upper end. Members throw
// std::system_error when the system refuses, and std::out_of_range for a range that they cannot
// use.
class GuestMemory {
 public:
  // LD reaches furthest both ways: from 4 * (0 - 0x8000) to 4 * (0xffffffff + 0xffffffff) + 3.
  static constexpr std::uint64_t reach_below = 0x20000;
  static constexpr std::uint64_t reach_above = 0x800000000;

  GuestMemory();
  ~GuestMemory();
  GuestMemory(const GuestMemory&) = delete;
  GuestMemory& operator=(const GuestMemory&) = delete;

  // Makes a range usable. New bytes are zero and cost nothing until touched; old ones are kept.
  void map(std::uint64_t low, std::uint64_t high);
  // Zeroes a mapped range. A large one costs only as much as the pages that were touched.
  void zero(std::uint64_t low, std::uint64_t high);
  // Exact to the byte, so that no outcome depends on the size of a page.
  [[nodiscard]] const RangeSet& mapped() const { return mapped_; }

  // Where a guest address lies in the host. It never moves. Nothing is checked.
  [[nodiscard]] std::uint8_t* at(std::uint64_t address) { return origin_ + address; }
  [[nodiscard]] const std::uint8_t* at(std::uint64_t address) const { return origin_ + address; }

  // 1 to 4 mapped bytes, least significant first, at any alignment. Nothing is checked.
  [[nodiscard]] Word read(std::uint64_t address, unsigned width) const {
    const std::uint8_t* bytes = at(address);
    Word value = bytes[0];
    if (width > 1) value |= Word{bytes[1]} << 8;
    if (width > 2) value |= Word{bytes[2]} << 16;
    if (width > 3) value |= Word{bytes[3]} << 24;
    return value;
  }
  void write(std::uint64_t address, unsigned width, Word value) {
    for (unsigned i = 0; i < width; ++i) {
      origin_[address + i] = static_cast<std::uint8_t>(value >> (8 * i));
    }
  }

  // Maps and fills the words from the word address `base` up.
  void load_words(Word base, std::span<const Word> words);

 private:
  std::uint8_t* origin_ = nullptr;
  RangeSet mapped_;
};

}  // namespace fpcc
