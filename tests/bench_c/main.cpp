// Runs C workloads beside gcc -O2 and WebAssembly, and fails if their effects differ.
//   bench_c WORKLOAD.c...    docs/benchmarks.md says how to write one
//   bench_c --certify        times the certification of the C test programs instead
#include <map>
#include <sstream>

#include "consumer/io/text.hpp"
#include "consumer/reader/binary.hpp"
#include "producer/c/compile.hpp"
#include "tests/bench_c/contenders.hpp"
#include "tests/support/benchmark.hpp"

namespace fpcc::bench {
namespace {

// Other work on the machine disturbs the fastest of many calls little.
constexpr double seconds_for_each = 0.4;
constexpr int least_rounds = 3;

using Figures = std::map<std::string, std::vector<double>>;

std::string certified(const std::string& path) {
  return c::certify({path, read_text_file(path)}, {choose_policy("sandbox")}).binary;
}

void time_certifying() {
  std::vector<double> times;
  for (const auto& file :
       std::filesystem::directory_iterator(FPCC_SOURCE_DIR "/tests/c_programs/cases")) {
    times.push_back(cpu_seconds([&] { certified(file.path()); }));
    std::printf("%-24s %6.2f s\n", file.path().filename().c_str(), times.back());
    figure("certify_worst", times.back());
  }
  figure("certify_median", median(times));
}

// Only the result's own bytes count: a peer's register may hold anything above them.
void expect_same(const Effect& ours, Effect theirs, const Signature& signature, const char* peer) {
  const Word bits = signature.results.empty() ? 0 : 8 * signature.results[0].size;
  const auto word = [](const Input& result) { return static_cast<Word>(std::get<0>(result)); };
  if ((word(ours[0]) - word(theirs[0])) % (std::uint64_t{1} << bits) == 0) theirs[0] = ours[0];
  if (ours != theirs)
    throw Error(Failure::rejected,
                signature.name + ": fpcc and " + peer + " give different results");
}

Effect race(const std::string& path, const Executable& executable, const Call& call,
            std::optional<WebAssembly>& wasm, Figures& figures) {
  const Signature signature = Sandbox(executable).function(call.function).signature();
  const Runner run_ours = certified_runner(executable, call);
  const Runner run_native = native_runner(path, call);
  Trial ours = run_ours();
  Trial native = run_native();
  expect_same(ours.effect, native.effect, signature, "gcc");
  double spent = 0;
  for (int round = 1; round < least_rounds || spent < 2 * seconds_for_each; ++round)
    spent += wall_seconds([&] {
      ours.seconds = std::min(ours.seconds, run_ours().seconds);
      native.seconds = std::min(native.seconds, run_native().seconds);
    });

  figures["gcc"].push_back(ours.seconds / native.seconds);
  std::printf("%-20s %9.3f %9.2f", call.function.c_str(), 1e3 * native.seconds,
              ours.seconds / native.seconds);
  if (wasm)
    for (const Tier tier : {Tier::optimising, Tier::baseline}) {
      const Trial theirs = wasm->run(call, tier, seconds_for_each);
      expect_same(ours.effect, theirs.effect, signature, "Node");
      figures[tier == Tier::optimising ? "optimising" : "baseline"].push_back(ours.seconds /
                                                                              theirs.seconds);
      std::printf(" %11.2f", theirs.seconds / native.seconds);
    }
  return ours.effect;
}

double proof_over_code(const std::string& bytes) {
  const Binary binary = read_binary(bytes);
  return static_cast<double>(binary.certificates.front().proof.size()) /
         (4.0 * binary.module.segments.front().size);
}

void time_workload(const std::string& path, bool has_wasm, Figures& figures) {
  const std::string marker = "// bench:";
  const std::string binary = certified(path);
  const Executable executable(binary, choose_policy("sandbox"));
  figures["proof"].push_back(proof_over_code(binary));
  std::optional<WebAssembly> wasm;
  if (has_wasm) wasm.emplace(path);

  Effect previous;
  std::istringstream lines(read_text_file(path));
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) try {
      if (!line.starts_with(marker)) continue;
      const Call call = read_call(line.substr(marker.size()), executable.module(), previous);
      previous = race(path, executable, call, wasm, figures);
      std::printf(" %11.1f\n", figures["proof"].back());
      std::fflush(stdout);
    } catch (const Error& error) {
      throw Error(error.failure, path + ':' + std::to_string(number) + ": " + error.what());
    }
  if (previous.empty()) throw Error(Failure::unusable, path + " has no `" + marker + "` line");
}

void time_workloads(const std::vector<std::string>& paths) {
  const bool has_wasm = WebAssembly::is_available();
  if (!has_wasm) std::puts("WebAssembly is left out: it needs node, clang and wasm-ld.");
  std::printf("%-20s %9s %9s%s %11s\n", "time over gcc -O2", "gcc ms", "fpcc",
              has_wasm ? "    TurboFan     Liftoff" : "", "proof/code");
  std::fflush(stdout);
  Figures figures;
  for (const std::string& path : paths) time_workload(path, has_wasm, figures);
  for (const double ratio : figures["gcc"]) figure("gcc_worst", ratio);
  for (const auto& [name, values] : figures)
    figure(name, name == "proof" ? median(values) : geometric_mean(values));
}

}  // namespace
}  // namespace fpcc::bench

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.empty()) throw std::invalid_argument("give WORKLOAD.c... or --certify");
  if (arguments == std::vector<std::string>{"--certify"})
    fpcc::bench::time_certifying();
  else
    fpcc::bench::time_workloads(arguments);
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench_c: %s\n", fpcc::printable_lines(error.what()).c_str());
  return 1;
}
