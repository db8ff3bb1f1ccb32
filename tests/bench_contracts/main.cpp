// Times certifying and checking each annotated program. The targets are 20 s to certify, and a
// tenth of the time taken to check.
#include <cstdio>
#include <ctime>

#include "consumer/loader/loader.hpp"
#include "tests/contracts/sources.hpp"

namespace {

template <typename Work>
double seconds_of(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

}  // namespace

int main() try {
  std::printf("%-24s %8s %10s %10s %7s\n", "program", "bytes", "certify s", "check s", "ratio");
  for (const fpcc::test::Annotated& program : fpcc::test::annotated_programs(FPCC_SOURCE_DIR)) {
    std::string binary;
    const double certifying = seconds_of([&] { binary = program.certified(); });
    const double checking = seconds_of([&] { fpcc::Loader().load(binary, program.policy); });
    const bool is_met = certifying < 20 && 10 * checking < certifying;
    std::printf("%-24s %8zu %10.3f %10.3f %7.1f%s\n", program.path.filename().c_str(),
                binary.size(), certifying, checking, certifying / checking,
                is_met ? "" : "  missed");
  }
} catch (const std::exception& error) {
  std::printf("%s\n", error.what());
  return 1;
}
