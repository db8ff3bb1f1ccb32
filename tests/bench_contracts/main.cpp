// Times certifying and checking each annotated program, in processor time.
#include "consumer/loader/loader.hpp"
#include "tests/contracts/sources.hpp"
#include "tests/support/benchmark.hpp"

using namespace fpcc;
using namespace fpcc::bench;

int main() try {
  std::printf("%-24s %8s %10s %10s %7s\n", "program", "bytes", "certify s", "check s", "share");
  for (const test::Annotated& program : test::annotated_programs(FPCC_SOURCE_DIR)) {
    std::string binary;
    const double certifying = cpu_seconds([&] { binary = program.certified(); });
    // Each check is a cold one, lemmas included.
    std::vector<double> checks(5);
    for (double& each : checks) each = cpu_seconds([&] { Loader().load(binary, program.policy); });
    const double checking = median(checks);
    std::printf("%-24s %8zu %10.3f %10.3f %7.3f\n", program.path.filename().c_str(), binary.size(),
                certifying, checking, checking / certifying);
    const bool is_sample = program.path.parent_path().parent_path().filename() == "samples";
    figure("certify", certifying);
    figure("check", 1e3 * checking);
    figure(is_sample ? "sample_share" : "test_share", checking / certifying);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
