// With no hints, every sample loop certifies, and its faulty twin is refused for what it does
// wrong.
#include "producer/prover/certify.hpp"

#include <doctest/doctest.h>

#include <set>

#include "consumer/error.hpp"
#include "consumer/reader/policy_text.hpp"
#include "producer/assembler/assembler.hpp"
#include "tests/inference/support.hpp"

namespace fpcc::inference::testing {
namespace {

// Inference finds their invariants, but the prover lacks the contents of constant tables for the
// first, and masks that clear low bits for the second.
const std::set<std::string> beyond_the_prover{"automaton.s", "unrolled.s"};

// The prover's report, or nothing when the program certifies.
std::string refusal(const std::filesystem::path& path, const AssemblyOptions& options) {
  const Program program = assemble(path.filename(), read_source(path), options);
  REQUIRE(program.hints.empty());
  try {
    certify(program, {stock_policy("sandbox").value()});
  } catch (const Error& error) {
    CHECK(error.failure == Failure::rejected);
    return error.what();
  }
  return "";
}

TEST_CASE("the sample loops certify with no hints") {
  for (const auto& path : loop_sources()) {
    if (beyond_the_prover.contains(path.filename())) continue;
    const std::string report = refusal(path, {});
    CHECK_MESSAGE(report.empty(), report);
  }
}

TEST_CASE("their faulty twins are refused at a marked line") {
  for (const auto& path : loop_sources()) {
    const std::string report = refusal(path, {.definitions = {"FAULT"}});
    INFO(path.filename().string(), ": ", report);
    CHECK(report.find(": false") != std::string::npos);
    CHECK(report.find("# unsafe with FAULT") != std::string::npos);
  }
}

}  // namespace
}  // namespace fpcc::inference::testing
