// Range sets, and the pages behind guest memory.
#include "machine/memory.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "tests/machine/pages.hpp"
#include "tests/machine/words.hpp"

using namespace fpcc;
using namespace fpcc::test;

TEST_CASE("a range set behaves as a set of addresses") {
  Random random(2);
  RangeSet set;
  std::array<bool, 64> members{};
  for (int round = 0; round < 20'000; ++round) {
    const Word low = random.below(48);
    const Word high = low + random.below(12);
    const std::span range(members.data() + low, high - low);
    REQUIRE(set.covers(low, high) == std::ranges::all_of(range, std::identity{}));
    REQUIRE(set.overlaps(low, high) == std::ranges::any_of(range, std::identity{}));
    const bool adds = random.one_in(2);
    adds ? set.add(low, high) : set.remove(low, high);
    std::ranges::fill(range, adds);
  }
}

TEST_CASE("the reservation holds the lowest and the highest address that code can form") {
  GuestMemory memory;
  CHECK(protection_at(memory.at(0) - std::size_t{4} * 0x8000) == "---p");
  CHECK(protection_at(memory.at(std::uint64_t{8} * 0xffffffff + 3)) == "---p");
  CHECK_THROWS_AS(memory.map(0, GuestMemory::reach_above + 1), std::out_of_range);
}

TEST_CASE("mapping keeps old bytes, and opens only the pages that it needs") {
  GuestMemory memory;
  memory.map(0x10002, 0x10006);
  memory.write(0x10002, 4, 0x11223344);
  memory.map(0x10000, 0x40000);
  memory.write(0x30000, 1, 7);
  CHECK(memory.read(0x10001, 4) == 0x22334400);
  CHECK(protection_at(memory.at(0x30000)) == "rw-p");
  CHECK(protection_at(memory.at(0x40000)) == "---p");
}

TEST_CASE("zeroing is exact to the byte, for a small range and for a whole heap") {
  GuestMemory memory;
  memory.map(heap_floor, heap_end);
  for (const std::uint64_t high : {heap_floor + 100, heap_end - 5}) {
    const std::uint64_t low = heap_floor + 5;
    for (const std::uint64_t at : {low - 2, (low + high) / 2, high - 2}) memory.write(at, 4, ~0U);
    memory.zero(low, high);
    CHECK(memory.read(low - 2, 4) == 0x0000ffff);
    CHECK(memory.read((low + high) / 2, 4) == 0);
    CHECK(memory.read(high - 2, 4) == 0xffff0000);
  }
  CHECK_THROWS_AS(memory.zero(heap_floor - 1, heap_floor + 1), std::out_of_range);
}
