// The reservation behind guest memory, and sets of address ranges.
#include "machine/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <system_error>

namespace fpcc {
namespace {

constexpr std::uint64_t reservation_size = GuestMemory::reach_below + GuestMemory::reach_above;
// Below this size, writing zeroes is cheaper than a system call and the page faults after it.
constexpr std::uint64_t smallest_discard = 0x10000;

std::uint64_t page_size() { return static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE)); }
std::uint64_t page_below(std::uint64_t address) { return address - address % page_size(); }
std::uint64_t page_above(std::uint64_t address) { return page_below(address + page_size() - 1); }

void require(bool succeeded, const char* failure) {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), failure);
}

void discard(std::uint8_t* pages, std::uint64_t size) {
  // Locked pages cannot be discarded.
  if (madvise(pages, size, MADV_DONTNEED) != 0) std::memset(pages, 0, size);
}

}  // namespace

void RangeSet::add(std::uint64_t low, std::uint64_t high) {
  if (low >= high) return;
  const auto first = std::ranges::lower_bound(ranges_, low, {}, &Range::high);
  const auto last = std::ranges::upper_bound(ranges_, high, {}, &Range::low);
  if (first != last) {
    low = std::min(low, first->low);
    high = std::max(high, (last - 1)->high);
  }
  ranges_.insert(ranges_.erase(first, last), {low, high});
}

void RangeSet::remove(std::uint64_t low, std::uint64_t high) {
  if (!overlaps(low, high)) return;
  const auto first = std::ranges::upper_bound(ranges_, low, {}, &Range::high);
  const auto last = std::ranges::lower_bound(ranges_, high, {}, &Range::low);
  const Range touched{first->low, (last - 1)->high};
  ranges_.erase(first, last);
  add(touched.low, low);
  add(high, touched.high);
}

bool RangeSet::overlaps(std::uint64_t low, std::uint64_t high) const {
  const auto found = std::ranges::upper_bound(ranges_, low, {}, &Range::high);
  return low < high && found != ranges_.end() && found->low < high;
}

GuestMemory::GuestMemory() {
  void* start = mmap(nullptr, reservation_size, PROT_NONE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  require(start != MAP_FAILED, "cannot reserve 32 GiB of address space for a sandbox");
  origin_ = static_cast<std::uint8_t*>(start) + reach_below;
}

GuestMemory::~GuestMemory() { munmap(origin_ - reach_below, reservation_size); }

void GuestMemory::map(std::uint64_t low, std::uint64_t high) {
  if (mapped_.covers(low, high)) return;
  if (high > reach_above) throw std::out_of_range("cannot map beyond the guest's address space");
  const std::uint64_t first = page_below(low);
  require(mprotect(at(first), page_above(high) - first, PROT_READ | PROT_WRITE) == 0,
          "cannot map sandbox memory");
  mapped_.add(low, high);
}

void GuestMemory::zero(std::uint64_t low, std::uint64_t high) {
  if (low >= high) return;
  if (!mapped_.covers(low, high)) throw std::out_of_range("cannot zero unmapped guest memory");
  if (high - low < smallest_discard) {
    std::memset(at(low), 0, high - low);
    return;
  }
  const std::uint64_t first = page_above(low);
  const std::uint64_t last = page_below(high);
  std::memset(at(low), 0, first - low);
  discard(at(first), last - first);
  std::memset(at(last), 0, high - last);
}

void GuestMemory::load_words(Word base, std::span<const Word> words) {
  std::uint64_t address = std::uint64_t{4} * base;
  map(address, address + 4 * words.size());
  for (const Word word : words) {
    write(address, 4, word);
    address += 4;
  }
}

}  // namespace fpcc
