// Interrupts a call that runs far too long. Z3's own timeout would cost a thread switch a query.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace fpcc::solver {

class Watchdog {
 public:
  // A call is interrupted after between one and two periods.
  Watchdog(std::chrono::milliseconds period, std::function<void()> interrupt)
      : thread_([this, period, interrupt = std::move(interrupt)](const std::stop_token& stop) {
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any sleeper;
          for (std::uint64_t before = 0; !stop.stop_requested(); before = phase_) {
            sleeper.wait_for(lock, stop, period, [] { return false; });
            if (before % 2 == 0 || before != phase_) continue;
            interrupted_ = before;
            interrupt();
          }
        }) {}

  // Runs the call, and says whether it ended by itself.
  bool watch(const std::function<void()>& call) {
    const std::uint64_t running = phase_ += phase_ % 2 + 1;
    call();
    ++phase_;
    return interrupted_ != running;
  }

 private:
  std::atomic<std::uint64_t> phase_ = 0;  // odd during a call
  std::atomic<std::uint64_t> interrupted_ = 0;
  std::jthread thread_;
};

}  // namespace fpcc::solver
