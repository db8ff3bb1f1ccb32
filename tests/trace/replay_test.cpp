// An honest trace is confirmed, however it ends.
#include <doctest/doctest.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>
#include <thread>

#include "tests/trace/recorded.hpp"

using namespace fpcc;
using namespace fpcc::test;

TEST_CASE_FIXTURE(Recorded, "native calls that depend on each other replay on the stepper") {
  std::mt19937 random(1);
  std::uint64_t calls = 0;
  Sandbox sandbox(loaded(toolbox()));
  const auto numbers = sandbox.allocate<std::int16_t>(4);
  for (int session = 0; session < 3; ++session) {
    sandbox.function("swap_register")(9);
    sandbox.start_trace(trace, {.batched = session == 1});
    for (int i = 0; i < 300; ++i, ++calls) {
      numbers[random() % 4] = static_cast<std::int16_t>(random());
      sandbox.set_fuel(random() % 30);
      if (i % 50 == 49) sandbox.reset();
      if (i % 7 == 0) CHECK_FAILS(refused, sandbox.function("divide")(7, 1L << 40), "outside");
      switch (random() % 7) {
        case 0: sandbox.function("count")(random() % 4 == 0); break;
        case 1: sandbox.function("swap_stack")(random()); break;
        case 2: sandbox.function("swap_heap")(random()); break;
        case 3: sandbox.function("swap_register")(random()); break;
        case 4: sandbox.function("negate")(numbers, numbers.subspan(2)); break;
        case 5: sandbox.function("last")(std::to_string(random()), 1); break;
        default: sandbox.function("churn")(random() % 6); break;
      }
    }
    sandbox.finish_trace();
  }
  const ReplayReport report = replayed(toolbox());
  CHECK(report.cause == "");
  CHECK(report.calls == calls);
  CHECK(report.sessions == 3);
}

TEST_CASE_FIXTURE(Recorded, "structured values replay, under both kinds of policy") {
  for (const char* policy : {"sandbox", "basic"}) {
    trace = path(policy);
    const std::string& binary = certified("samples/list_reverse.s", policy);
    {
      Sandbox sandbox(loaded(binary, policy), {.heap = 100});
      sandbox.start_trace(trace);
      CHECK(sandbox.function()(Value::list(std::vector<Word>{1, 2})).returned());
      CHECK_FALSE(sandbox.function()(Value::list(std::vector<Word>(7))).returned());
    }
    CHECK(replayed(binary).verdict == ReplayReport::confirmed);
  }
}

TEST_CASE_FIXTURE(Recorded, "code that may read anywhere replays with all that it could see") {
  const Program peek = assemble(
      "peek.s", ".entry peek(r0 p: const u8[1]) -> (r0 x: u32)\n LDB r0 := m(r0 + 5)\n RET");
  const std::string binary = certify(peek, {choose_policy("basic")});
  Sandbox sandbox(loaded(binary, "basic"));
  sandbox.start_trace(trace);
  const auto first = sandbox.allocate(1);
  CHECK(sandbox.function()(first).ending == Ending::unmapped);
  const auto longer = sandbox.allocate(6);
  longer[5] = 42;
  CHECK(sandbox.function()(first).returned());
  CHECK(sandbox.function()(longer).value == 42);
  sandbox.finish_trace();
  CHECK(replayed(binary).calls == 3);
}

TEST_CASE_FIXTURE(Recorded, "a host that throws or breaks its contract is on record") {
  Sandbox sandbox(loaded(talker(), "console"), {}, steady_host());
  sandbox.start_trace(trace);
  CHECK_THROWS_AS(sandbox.function("say")(std::string("a"), 1), std::length_error);
  CHECK(sandbox.function("draw")(3).ending == Ending::host_stop);
  CHECK(sandbox.function("draw")(4).value == 3);
  const Digest head = sandbox.finish_trace();
  CHECK(replayed().calls == 3);
  CHECK(replayed().head == head);
}

TEST_CASE_FIXTURE(Recorded, "a trace grows with the inputs, not with the steps") {
  Sandbox sandbox(loaded(toolbox()));
  for (const int rounds : {1, 1'000'000}) {
    sandbox.start_trace(path(std::to_string(rounds)));
    sandbox.function("churn")(rounds);
    sandbox.finish_trace();
  }
  CHECK(read("1000000").size() < read("1").size() + 16);
  trace = path("1000000");
  CHECK_FAILS(exhausted, replayed(toolbox(), {.max_steps = 1000}), "limit of 1000 steps");
}

TEST_CASE_FIXTURE(Recorded, "a trace cut at any byte yields its complete records") {
  record_talk({SecretKey(KeySeed{1})});
  const std::string whole = read("trace");
  const std::vector<std::size_t> record_ends = ends();
  for (std::size_t size = 0; size < whole.size(); size += size % 5 + 1) {
    write("trace", whole.substr(0, size));
    const ReplayReport report = replayed();
    const auto complete = std::ranges::upper_bound(record_ends, size) - record_ends.begin();
    CHECK(report.verdict == ReplayReport::cut_short);
    CHECK(report.records == complete);
    CHECK(report.calls == (complete >= 7 ? 2 : complete >= 4 ? 1 : 0));
    CHECK_HAS(report.cause, ("ends after record " + std::to_string(complete)).c_str());
  }
}

TEST_CASE_FIXTURE(Recorded, "a process killed in an endless call leaves its earlier calls") {
  const Executable executable = loaded(talker(), "console");
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    Sandbox sandbox(executable, {.fuel = 1'000'000}, steady_host());
    sandbox.start_trace(trace);
    sandbox.function("draw")(10);
    sandbox.function("watch")();
    pause();
  }
  for (int waited = 0; waited < 60'000 && (!has("trace") || read("trace").size() < 5000); ++waited)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  kill(child, SIGKILL);
  waitpid(child, nullptr, 0);
  const ReplayReport report = replayed();
  CHECK(report.verdict == ReplayReport::cut_short);
  CHECK(report.calls >= 1);
  CHECK(report.records > 50);
  CHECK_FAILS(unusable, record_talk(), "cut short after record");
}

TEST_CASE_FIXTURE(Recorded, "after a failed write, nothing runs unrecorded") {
  Sandbox sandbox(loaded(toolbox()));
  const Function& count = sandbox.function("count");
  CHECK_FAILS(unusable, sandbox.start_trace("/dev/full"), "No space left");
  sandbox.start_trace(trace);
  count(0);

  rlimit normal{};
  getrlimit(RLIMIT_FSIZE, &normal);
  const rlimit tight{read("trace").size() + 20, normal.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  const std::string message = message_of(Failure::unusable, [&] { return count(0); });
  setrlimit(RLIMIT_FSIZE, &normal);

  CHECK_HAS(message, "File too large");
  CHECK_FAILS(unusable, count(0), "File too large");
  CHECK_FAILS(unusable, sandbox.finish_trace(), "File too large");
  CHECK(count(0).value == 102);
  CHECK(replayed(toolbox()).calls == 1);
  CHECK_HAS(replayed(toolbox()).cause, "20 bytes of another record follow");
}

TEST_CASE_FIXTURE(Recorded, "only a whole trace of the same binary and key is appended to") {
  Sandbox other(loaded(toolbox()));
  write("notes", "not a trace");
  CHECK_FAILS(unusable, other.start_trace(path("notes")), "not an fpcc trace");
  CHECK(read("notes") == "not a trace");
  record_talk();
  CHECK_FAILS(unusable, other.start_trace(trace), "another binary");
  CHECK_FAILS(unusable, record_talk({SecretKey(KeySeed{1})}), "it is not signed");
  CHECK(replayed().records == 8);
  trace = path("busy");
  other.start_trace(trace);
  CHECK_FAILS(unusable, record_talk(), "another sandbox is recording");
}
