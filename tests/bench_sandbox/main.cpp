// Times calls, resets and recording, and measures replay. A time is the best of several rounds.
//   bench_sandbox [calls] [recording] [replay]      with no argument, all of them
#include <algorithm>
#include <cstdio>
#include <set>

#include "consumer/c_api/fpcc.h"
#include "consumer/sandbox/sandbox.hpp"
#include "tests/support/benchmark.hpp"
#include "tests/support/guests.hpp"
#include "tests/support/shell.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

template <class Work>
double seconds_each(int repeats, int rounds, Work work) {
  double best = 1e9;
  for (int round = 0; round < rounds; ++round) {
    const double spent = bench::wall_seconds([&] {
      for (int i = 0; i < repeats; ++i) work();
    });
    best = std::min(best, spent / repeats);
  }
  return best;
}

// A figure with a name goes into the summary too.
void report(const std::string& what, double value, const char* unit, const char* name = nullptr) {
  std::printf("%-52s %10.2f %s\n", what.c_str(), value, unit);
  if (name != nullptr) bench::figure(name, value);
  std::fflush(stdout);
}

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw Error(Failure::internal, otherwise);
}

template <class Call>
void time_call(const char* what, Call call, const char* name = nullptr) {
  bool all_returned = true;
  report(what, 1e9 * seconds_each(100'000, 50, [&] { all_returned &= call(); }), "ns", name);
  require(all_returned, "a call did not return");
}

void calls() {
  Sandbox sandbox(Executable(toolbox(), choose_policy("sandbox")));
  const Function& empty = sandbox.function("empty");
  const Function& negate = sandbox.function("negate");
  const Function& last = sandbox.function("last");
  const auto bytes = sandbox.allocate(8);
  time_call(
      "call into an empty function, C++", [&] { return empty().returned(); }, "call");

  fpcc_executable* executable = fpcc_load(toolbox().data(), toolbox().size(), nullptr, nullptr);
  fpcc_sandbox* in_c = fpcc_sandbox_new(executable, nullptr, nullptr, 0, nullptr);
  const fpcc_function* found = fpcc_find(in_c, "empty", nullptr);
  fpcc_result result;
  time_call(
      "call into an empty function, C",
      [&] { return fpcc_call(found, nullptr, 0, &result, nullptr) == FPCC_OK; }, "call_from_c");
  fpcc_sandbox_free(in_c);
  fpcc_executable_free(executable);

  time_call("call with two buffers in place",
            [&] { return negate(bytes, bytes.last(4)).returned(); });
  time_call("call with a `requires`", [&] { return last(bytes, 8).returned(); });
  const Function& dirty = sandbox.function("swap_stack");
  report("call that writes the stack, and reset",
         1e6 * seconds_each(1000, 10,
                            [&] {
                              dirty(1);
                              sandbox.reset();
                            }),
         "us");
}

void recording() {
  const Scratch scratch;
  const Executable executable(toolbox(), choose_policy("sandbox"));
  std::array<Sandbox, 3> sandboxes{Sandbox(executable), Sandbox(executable), Sandbox(executable)};
  sandboxes[1].start_trace(scratch.path("unsigned"));
  sandboxes[2].start_trace(scratch.path("signed"), {SecretKey(KeySeed{1})});
  std::array<double, 3> long_call{1e9, 1e9, 1e9};
  for (int round = 0; round < 100; ++round)
    for (std::size_t i = 0; i < sandboxes.size(); ++i)
      long_call[i] = std::min(
          long_call[i], seconds_each(1, 1, [&] { sandboxes[i].function("churn")(2'000'000); }));
  report("call of ten million steps", 1e3 * long_call[0], "ms");
  for (const std::size_t i : {1U, 2U}) {
    const std::string kind = i == 1 ? "an unsigned" : "a signed";
    const Function& empty = sandboxes[i].function("empty");
    report("  added by " + kind + " trace", 100 * (long_call[i] / long_call[0] - 1), "%",
           "recording");
    report("  an empty call with " + kind + " trace", 1e6 * seconds_each(1000, 5, [&] { empty(); }),
           "us");
  }
}

// The peak is the child's own only if a small process starts it, so a shell reads it from /proc.
double peak_megabytes(Shell& shell, const std::string& command) {
  const Ran ran = shell.sh(command +
                           " >&2 & while now=$(grep VmHWM /proc/$!/status); do "
                           "peak=$now; sleep 0.01; done; wait $! && echo ${peak#*:}");
  require(ran.exit == 0, ran.err);
  return std::stod(ran.out) / 1024;
}

void replay_memory() {
  Shell shell;
  shell.write("box.pcc", toolbox());
  Sandbox sandbox(Executable(toolbox(), choose_policy("sandbox")));
  std::vector<double> peaks;
  for (const int records : {100'000, 1'000'000, 2'000'000}) {
    const std::string name = std::to_string(records);
    sandbox.start_trace(shell.path(name), {.batched = true});
    for (int i = 0; i < records / 2; ++i) sandbox.function("count")(0);
    sandbox.finish_trace();
    peaks.push_back(peak_megabytes(shell, "fpcc replay --binary box.pcc " + name));
    report("peak memory of replaying " + name + " records", peaks.back(), "MB", "replay_memory");
  }
  bench::figure("replay_growth", peaks.back() / peaks.front());
}

}  // namespace

int main(int argc, char** argv) try {
  const std::set<std::string> chosen(argv + 1, argv + argc);
  const std::vector<std::pair<std::string, void (*)()>> parts{
      {"calls", calls}, {"recording", recording}, {"replay", replay_memory}};
  for (const auto& [name, part] : parts)
    if (chosen.empty() || chosen.contains(name)) part();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
