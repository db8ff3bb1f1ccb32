// What was stored or written with release 1 works with this one. See README.md here.
#include "tests/trial/stored.hpp"

#include <doctest/doctest.h>

#include "consumer/cpp_api/fpcc.hpp"
#include "tests/support/shell.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

struct Stored : Shell {
  Stored() { std::filesystem::copy(stored_path(""), path()); }
};

}  // namespace

TEST_CASE_FIXTURE(Stored, "the stored files are the ones that were released") {
  CHECK_SAYS("sha256sum --check --quiet SHA256SUMS && echo unchanged", 0, "unchanged");
}

TEST_CASE_FIXTURE(Stored, "a binary of each front end and policy runs, on both engines") {
  for (const std::string engine : {"jit", "step"}) {
    const std::string run = "fpcc run --json --lemmas shared.lemmas --engine " + engine;
    CHECK_SAYS(run + " reverse.pcc -- '[1,2,3]'", 0, R"("result":[3,2,1])");
    CHECK_SAYS(run + " upper_case.pcc --policy basic -- '\"a1\"' 2", 0, "[65,49]");
    CHECK_SAYS(run + " factorial.pcc --policy total -- 12", 0, R"("result":479001600)");
    CHECK_SAYS(run + " factorial.pcc --policy total -- 13", 3, "requires");
    CHECK_SAYS(run + " parity.pcc --entry even -- 10", 0, R"("result":1)");
    CHECK_SAYS(run + " filter.pcc --policy packet -- '[0]' 1 60", 0, R"("result":0)");
    CHECK_SAYS(run + " plugin.pcc --policy audit.policy --entry last --fuel 9 -- '[4,5]' 2", 0,
               R"({"status":"returned","result":5,"buffers":{},"steps":3})");
  }
  CHECK_SAYS("fpcc check plugin.pcc --policy sandbox", 1, "does not offer it");
}

TEST_CASE_FIXTURE(Stored, "the contract and the notes of a binary are still read") {
  CHECK_SAYS("fpcc inspect plugin.pcc --policy audit.policy", 0, "ensures byte == bytes[n - 1]");
#ifdef FPCC_HAS_PRODUCER
  CHECK_SAYS("fpcc explain plugin.pcc", 0, "LDB r0 := m(r0 - 1)");
  CHECK_SAYS("fpcc link even.pcc odd.pcc -o both.pcc && fpcc run both.pcc --json --entry odd -- 7",
             0, R"("result":1)");
#endif
}

TEST_CASE_FIXTURE(Stored, "the signed trace replays") {
  CHECK_SAYS("fpcc replay calls.trace --binary plugin.pcc --policy audit.policy --key calls.pub", 0,
             "10 calls");
}

TEST_CASE_FIXTURE(Stored, "the host in C works") {
  CHECK_SAYS("release_1_host . new.key new.trace", 0, "as in release 1");
}

TEST_CASE_FIXTURE(Stored, "a host in C++ works") {
  Loader loader(CheckLimits{.steps = 100'000'000, .depth = 10'000, .memory = 1 << 28});
  const std::string binary = read_binary_file(path("plugin.pcc"));
  const Executable plugin(binary, choose_policy(path("audit.policy")),
                          {.engine = Engine::jit, .loader = &loader});
  const HostFunctions functions{
      {"random", [](const HostCall& call) -> HostAnswer { return call.number(0) - 1; }},
      {"random_bytes", [](const HostCall& call) -> HostAnswer {
         call.writable_bytes(0)[0] = 9;
         return 0;
       }}};
  Sandbox sandbox(plugin, {.fuel = 100, .stack = 4096, .heap = 4096}, functions);
  sandbox.start_trace(path("own.trace"), {.batched = true});
  CHECK(sandbox.function("spots")().value == '6');
  const std::span<std::uint8_t> buffer = sandbox.allocate(2);
  CHECK(sandbox.function("noise")(buffer, buffer.size()).returned());
  CHECK(buffer[0] == 9);
  CHECK(sandbox.function("push")(1, value_from_json("[2]")).returned());
  CHECK(to_json(sandbox.structured_result()) == "[1,2]");
  const Result stopped = sandbox.function("count")(1);
  CHECK((stopped.ending == Ending::trap && stopped.code == 7));
  CHECK_HAS(sandbox.describe(stopped), "TRAP 7");
  CHECK_FAILS(refused, sandbox.function("last")(buffer, 0), "requires");
  const Digest head = sandbox.finish_trace();
  CHECK(replay(path("own.trace"), binary, plugin.policy(), {.head = head}).calls == 4);

  const ReplayReport report = replay(path("calls.trace"), binary, plugin.policy(),
                                     {.signer = read_public_key(path("calls.pub"))});
  CHECK((report.verdict == ReplayReport::confirmed && report.calls == 10));

  const std::string lemmas = read_binary_file(path("shared.lemmas"));
  Sandbox filtering(Executable(read_binary_file(path("filter.pcc")), choose_policy("packet"),
                               {.lemmas = lemmas}));
  const PacketFilter filter(filtering);
  std::array<BurstPacket, 1> packets{{{filtering.allocate(60).data(), 60, 60, 1}}};
  CHECK(filter({packets[0].bytes, 60}, 60) == 0);
  CHECK((filter.burst(packets) == 0 && packets[0].verdict == 0));
}
