// Keeps the fuzzers' targets and seeds working, in any build.
#include <doctest/doctest.h>

#include "tests/fuzz/targets.hpp"

using namespace fpcc::test;

TEST_CASE("each target accepts its seeds, and not noise") {
  for (const FuzzTarget* target : fuzz_targets) {
    CAPTURE(std::string(target->name));
    const std::vector<std::string> seeds = target->seeds();
    CHECK(seeds.size() > 3);
    for (const std::string& seed : seeds) CHECK(target->accepts(seed));
    CHECK(!target->accepts("\1\2noise"));
  }
}
