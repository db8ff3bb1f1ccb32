// How fast the loader checks a module once its lemmas are checked, and how that scales.
//   bench_check [INSTRUCTIONS]    the smaller size; the other is ten times that
#include <cstdio>

#include "consumer/loader/loader.hpp"
#include "consumer/reader/binary.hpp"
#include "consumer/reader/policy_text.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/prover/certify.hpp"
#include "tests/support/benchmark.hpp"

using namespace fpcc;
using namespace fpcc::bench;

namespace {

// Five instructions, of which two are accesses.
std::string straight(std::size_t i) {
  const std::string at = std::to_string(i % 256);
  return " LDB r3 := m(r0 + " + at +
         ")\n ADDW r2 := r2 + r3\n XOR r4 := r4 ^ r2\n SHR r3 := r4 >> 3\n STB m(r1 + " + at +
         ") := r3\n";
}

// Five instructions, with a join whose invariant the next store needs.
std::string conditional(std::size_t i) {
  const std::string label = "joined" + std::to_string(i);
  return " LDB r3 := m(r0 + " + std::to_string(i % 256) + ")\n BLE (r3 <= 15) " + label +
         "\n AND r3 := r3 & 15\n" + label + ":\n STB m(r1 + r3) := r2\n ADDW r2 := r2 + r3\n";
}

// The least limit on memory under which the binary is accepted, to within one part in fifty.
double megabytes_needed(const std::string& bytes, const Policy& policy) {
  std::size_t low = 0;
  std::size_t high = CheckLimits{}.memory;
  while (high - low > high / 50) {
    const std::size_t middle = (low + high) / 2;
    try {
      Loader({.memory = middle}).load(bytes, policy);
      high = middle;
    } catch (const Error&) {
      low = middle;
    }
  }
  return static_cast<double>(high) / 1e6;
}

struct Cost {
  double seconds, megabytes;
};

Cost measure(const char* name, std::string (*piece)(std::size_t), std::size_t instructions) {
  const Policy policy = *stock_policy("sandbox");
  std::string source = ".entry f(r0 from: const u8[256], r1 to: u8[256]) -> (r0 sum: u32)\n";
  for (std::size_t i = 0; i < instructions / 5; ++i) source += piece(i);
  std::string bytes;
  const double certifying = wall_seconds(
      [&] { bytes = certify(assemble(name, source + " RET\n"), {policy}, {.outline = false}); });
  Loader loader;
  loader.load(bytes, policy);
  double best = 1e9;
  for (int round = 0; round < 7; ++round)
    best = std::min(best, wall_seconds([&] { loader.load(bytes, policy); }));
  const double megabytes = megabytes_needed(bytes, policy);
  const auto count = static_cast<double>(instructions);
  std::printf("%-13s %12zu %9.2f %9.1f %15.0f %9.1f %12.1f\n", name, instructions, certifying,
              1e3 * best, count / best, megabytes,
              static_cast<double>(read_binary(bytes).certificates[0].proof.size()) / (4 * count));
  figure("rate", count / best);
  figure("memory_each", 1e3 * megabytes / count);
  return {best, megabytes};
}

void scale(const char* name, std::string (*piece)(std::size_t), std::size_t instructions) {
  const Cost small = measure(name, piece, instructions);
  const Cost large = measure(name, piece, 10 * instructions);
  figure("time_growth", large.seconds / small.seconds);
  figure("memory_growth", large.megabytes / small.megabytes);
}

}  // namespace

int main(int count, char** arguments) try {
  const std::size_t small = count > 1 ? std::stoul(arguments[1]) : 1000;
  std::puts("code          instructions certify/s  check/ms  instructions/s memory/MB proof/code");
  scale("straight", straight, small);
  scale("conditionals", conditional, small);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
