// Everything that docs/embedding.md lets threads do at once. scripts/sanitize runs this under
// ThreadSanitizer.
#include <doctest/doctest.h>

#include <atomic>
#include <barrier>
#include <thread>

#include "consumer/sandbox/packet_filter.hpp"
#include "consumer/trace/replay.hpp"
#include "tests/support/scratch.hpp"
#include "tests/trial/stored.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

constexpr int thread_count = 4;

// How many of the threads' checks held.
int successes(const std::function<bool(int thread)>& work) {
  std::atomic<int> count = 0;
  std::barrier start(thread_count);
  std::vector<std::thread> threads;
  for (int thread = 0; thread < thread_count; ++thread)
    threads.emplace_back([&, thread] {
      start.arrive_and_wait();
      count += work(thread) ? 1 : 0;
    });
  for (std::thread& thread : threads) thread.join();
  return count;
}

HostFunctions always_drawing(int number) {
  return {{"random", [number](const HostCall&) { return number; }},
          {"random_bytes", [](const HostCall&) { return 0; }}};
}

}  // namespace

TEST_CASE("threads check binaries at once, as the first use of the library") {
  CHECK(successes([](int) {
          return Executable(stored("plugin.pcc"), stored_policy()).module().entries.size() == 5;
        }) == thread_count);
}

TEST_CASE("sandboxes of one executable keep their own data, hosts and traces") {
  const Scratch scratch;
  const std::string binary = stored("plugin.pcc");
  for (const Engine engine : {Engine::jit, Engine::step}) {
    const Executable plugin(binary, stored_policy(), {.engine = engine});
    CHECK(successes([&](int thread) {
            Sandbox sandbox(plugin, {}, always_drawing(thread));
            const std::string trace = scratch.path(std::to_string(thread));
            sandbox.start_trace(trace, {.batched = true});
            bool is_right = true;
            for (int round = 1; round <= 50; ++round) {
              is_right &= sandbox.function("count")(0).value == 100 + round;
              is_right &= sandbox.function("spots")().value == '1' + thread;
              is_right &= sandbox.function("last")(std::string_view("abc"), 2).value == 'b';
              is_right &= sandbox.function("push")(round, Value::list({})).returned();
              is_right &= sandbox.structured_result().numbers() == std::vector{Word(round)};
            }
            sandbox.finish_trace();
            return is_right &&
                   replay(trace, binary, plugin.policy()).verdict == ReplayReport::confirmed;
          }) == thread_count);
  }
}

TEST_CASE("threads filter packets with one executable") {
  const Executable ssh(stored("filter.pcc"), choose_policy("packet"),
                       {.lemmas = stored("shared.lemmas")});
  CHECK(successes([&](int) {
          Sandbox sandbox(ssh);
          const PacketFilter filter(sandbox);
          const std::span<std::uint8_t> packet = sandbox.allocate(60);
          packet[12] = 8;     // IPv4
          packet[14] = 0x45;  // with no options
          packet[23] = 6;     // TCP
          int matches = 0;
          for (int port = 0; port < 256; ++port) {
            packet[37] = static_cast<std::uint8_t>(port);
            matches += filter(packet, 60).value_or(0) != 0 ? port : 0;
          }
          return matches == 22;
        }) == thread_count);
}
