// Certifies a chain of modules, each of which calls the one before it, and times linking them and
// checking the result as their number doubles. In the second table each client assumes less than
// its library proves, so that every import needs the solver.
#include <cstdio>
#include <string>

#include "consumer/io/policy_choice.hpp"
#include "consumer/loader/loader.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/link/link.hpp"
#include "producer/prover/certify.hpp"
#include "tests/support/benchmark.hpp"

namespace {

using namespace fpcc;

template <class Work>
double milliseconds(Work work) {
  return 1e3 * bench::cpu_seconds(work);
}

// It counts the bytes that are not zero, and adds them to what the module before it finds.
std::string source(int index, bool is_exact) {
  const auto signature = [](int of, const char* slack) {
    return "count" + std::to_string(of) + "(r0 bytes: const u8[n], r1 n: u32) -> (r0 found: u32)" +
           " ensures found <= " + std::to_string(of + 1) + " * n" + slack + " stack " +
           std::to_string(8 * of + 8) + "\n";
  };
  const std::string call = "STW m(r31 + 0) := r7\nSTW m(r31 + 4) := r3\nCALL count" +
                           std::to_string(index - 1) +
                           "\nLDW r7 := m(r31 + 0)\nLDW r3 := m(r31 + 4)\nADD r3 := r3 + r0\n";
  return (index > 0 ? ".extern " + signature(index - 1, is_exact ? "" : " requires n < 0x80000000")
                    : "") +
         ".export " + signature(index, "") +
         "SUB r31 := r31 - 8\nMOV r2 := 0\nMOV r3 := 0\n"
         "loop: BGE (r2 >= r1) done\nLDB r4 := m(r0 + r2)\nADDC r2 := r2 + 1\n"
         "BEQ (r4 = 0) loop\nADDC r3 := r3 + 1\nBR loop\ndone:\n" +
         (index > 0 ? call : "") + "MOV r0 := r3\nADDC r31 := r31 + 8\nRET\n";
}

void measure(bool is_exact) {
  const Policy policy = choose_policy("sandbox");
  std::printf("%8s %12s %10s %8s %10s %14s %10s\n", "modules", "certify ms", "link ms", "ratio",
              "check ms", "ms a module", "bytes");
  std::vector<LinkInput> inputs;
  double certifying = 0;
  std::vector<double> checking_each;
  for (const int count : {25, 50, 100, 200, 400}) {
    certifying += milliseconds([&] {
      for (auto i = static_cast<int>(inputs.size()); i < count; ++i)
        inputs.push_back(
            {std::to_string(i), certify(assemble("m.s", source(i, is_exact)), {policy})});
    });
    std::string binary;
    const double linking = milliseconds([&] { binary = link(inputs).binary; });
    // The first load checks the lemmas, which do not depend on the number of modules.
    Loader loader;
    loader.load(binary, policy);
    const double checking = milliseconds([&] { loader.load(binary, policy); });
    std::printf("%8d %12.0f %10.0f %8.3f %10.1f %14.2f %10zu\n", count, certifying, linking,
                linking / certifying, checking, checking / count, binary.size());
    if (count == 100) bench::figure("share", linking / certifying);
    checking_each.push_back(checking / count);
  }
  bench::figure("check_growth", checking_each.back() / checking_each.front());
}

}  // namespace

int main() {
  measure(true);
  measure(false);
}
