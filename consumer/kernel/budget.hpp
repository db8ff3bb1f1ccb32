// The limits on checking one binary. Reaching one is a refusal, never a crash.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "consumer/error.hpp"

namespace fpcc {

struct CheckLimits {
  std::size_t steps = 200'000'000;
  std::size_t depth = 200'000;
  std::size_t memory = std::size_t{1} << 30;  // bytes in use at one time
};

// What is left of the limits.
class Budget {
 public:
  explicit Budget(CheckLimits limits) : left_(limits) {}
  void spend(std::size_t steps) { take(left_.steps, steps, "steps"); }
  // Memory costs steps too: it is given back, but the time to fill it is not.
  void allocate(std::size_t bytes) {
    take(left_.memory, bytes, "memory");
    spend(bytes / 16);
  }
  void release(std::size_t bytes) { left_.memory += bytes; }

  // Every recursive function of the kernel holds one.
  class Nesting {
   public:
    explicit Nesting(Budget& budget) : budget_(budget) {
      budget.spend(1);
      take(budget.left_.depth, 1, "nesting");
    }
    Nesting(const Nesting&) = delete;
    ~Nesting() { ++budget_.left_.depth; }

   private:
    Budget& budget_;
  };

 private:
  static void take(std::size_t& left, std::size_t amount, const char* what) {
    if (amount > left) [[unlikely]]
      exhaust(what);
    left -= amount;
  }
  [[noreturn]] static void exhaust(const char* what);
  CheckLimits left_;
};

// Runs `work` on a stack with room for `depth` nestings, whatever the caller's own stack is.
void run_with_stack(std::size_t depth, const std::function<void()>& work);

}  // namespace fpcc
