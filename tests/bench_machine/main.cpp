// Times the translator against the stepper and against compiled C++, and the cost of a call.
// Exits with 1 if a result is wrong.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>

#include "machine/translation.hpp"
#include "tests/bench_machine/workloads.hpp"
#include "tests/support/benchmark.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

constexpr std::uint64_t ample_fuel = std::uint64_t{1} << 40;
constexpr Word buffer_size = 0x10000;
constexpr Word first_buffer = arguments_start;
constexpr Word second_buffer = first_buffer + buffer_size;

// The time of one call of `work`, from the fastest of many short batches.
template <typename Work>
double nanoseconds(Work work) {
  using Clock = std::chrono::steady_clock;
  const auto time = [&](long count) {
    const Clock::time_point start = Clock::now();
    for (long i = 0; i < count; ++i) work();
    return std::chrono::duration<double, std::nano>(Clock::now() - start).count();
  };
  long count = 1;
  while (time(count) < 5e5) count *= 2;
  double best = time(count);
  const Clock::time_point end = Clock::now() + std::chrono::milliseconds(200);
  while (Clock::now() < end) best = std::min(best, time(count));
  return best / static_cast<double>(count);
}

Translation translate(const Words& words) {
  return {std::vector<CodeSegment>{{code_base, words}}, Words{code_base}};
}

class Guest : HostHook {
 public:
  explicit Guest(const Words& words) : translation_(translate(words)) {
    memory.load_words(code_base, words);
    permissions_.executable.add(image_start, image_start + 4 * words.size());
    grant(stack_floor, stack_floor + buffer_size);
    grant(first_buffer, second_buffer + buffer_size);
    Random random(5);
    for (Word i = 0; i < buffer_size; ++i) memory.write(first_buffer + i, 1, random.word());
  }

  Outcome translated(Word size) { return translation_.run(start(size), memory, this, ample_fuel); }
  Outcome stepped(Word size) {
    return run_stepper(start(size), memory, permissions_, this, ample_fuel);
  }
  [[nodiscard]] Word result() const { return state_.registers[0]; }

  GuestMemory memory;

 private:
  HostReply call(Word, const Registers&, GuestMemory&) override {
    return {HostReply::Kind::answer, 0};
  }

  void grant(std::uint64_t low, std::uint64_t high) {
    memory.map(low, high);
    permissions_.readable.add(low, high);
    permissions_.writable.add(low, high);
  }

  MachineState& start(Word size) {
    state_.pc = code_base;
    state_.registers[1] = first_buffer;
    state_.registers[2] = second_buffer;
    state_.registers[3] = size;
    state_.registers[return_register] = exit_address;
    state_.registers[stack_register] = stack_floor + buffer_size;
    return state_;
  }

  Translation translation_;
  Permissions permissions_;
  MachineState state_;
};

bool time_loop(const Workload& workload) {
  Guest guest(workload.words);
  const auto compiled = [&] {
    return workload.compiled(guest.memory.at(first_buffer), guest.memory.at(second_buffer),
                             workload.size);
  };
  const Word expected = compiled();
  guest.memory.zero(second_buffer, second_buffer + buffer_size);
  const Outcome outcome = guest.translated(workload.size);
  if (outcome.ending != Ending::returned || guest.result() != expected) {
    std::printf("%-16s gives a wrong result\n", workload.name.data());
    return false;
  }
  const auto steps = static_cast<double>(outcome.steps);
  const double stepper = nanoseconds([&] { guest.stepped(workload.size); });
  const double native = nanoseconds([&] { guest.translated(workload.size); });
  std::printf("%-16s %10.2f %10.3f %10.0f %10.2f\n", workload.name.data(), stepper / steps,
              native / steps, stepper / native, native / nanoseconds(compiled));
  bench::figure("speedup", stepper / native);
  return true;
}

bool time_calls() {
  Guest empty({return_word()});
  const double empty_call = nanoseconds([&] { empty.translated(0); });
  std::printf("%-32s %10.1f ns\n", "call of an empty function", empty_call);

  Guest filter(packet_filter());
  std::array<std::uint8_t, 54> frame{};
  frame[12] = 8;
  frame[14] = 0x45;
  frame[23] = 6;
  frame[37] = 22;
  std::memcpy(filter.memory.at(first_buffer), frame.data(), frame.size());
  std::printf("%-32s %10.1f ns\n", "filter, on a packet it accepts",
              nanoseconds([&] { filter.translated(frame.size()); }));

  Guest caller({with_number(Opcode::host, 0, 0), return_word()});
  std::printf("%-32s %10.1f ns\n", "call that calls the host",
              nanoseconds([&] { caller.translated(0); }));
  return filter.result() == 1;
}

void time_translation() {
  const Words filter = packet_filter();
  for (const std::size_t copies : {1U, 400U, 4000U}) {
    Words words;
    for (std::size_t i = 0; i < copies; ++i)
      words.insert(words.end(), filter.begin(), filter.end());
    std::printf("translating %6zu instructions  %10.0f us\n", words.size(),
                nanoseconds([&] { translate(words); }) / 1000);
  }
}

}  // namespace

int main() try {
  std::printf("%-16s %21s\n%-16s %10s %10s %10s %10s\n", "", "ns a step", "", "stepper", "native",
              "speedup", "to C++");
  bool is_right = true;
  for (const Workload& workload : loop_workloads()) is_right &= time_loop(workload);
  is_right &= time_calls();
  time_translation();
  if (!is_right) std::puts("a result was wrong");
  return is_right ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
