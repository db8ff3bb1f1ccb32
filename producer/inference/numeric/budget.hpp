// Counts work, not time, so that the same program always gets the same invariants.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fpcc::inference {

// A unit is about the cost of updating one entry of a simplex tableau.
class Budget {
 public:
  explicit Budget(std::int64_t units) : left_(units) {}

  void spend(std::size_t units) {
    left_ -= static_cast<std::int64_t>(units);
    spent_ += units;
    ran_out_ = ran_out_ || left_ < 0;
  }
  // Forgives any debt first, so that one costly loop does not starve the code after it.
  void grant(std::int64_t units) { left_ = (left_ < 0 ? 0 : left_) + units; }

  [[nodiscard]] bool is_exhausted() const { return left_ < 0; }
  [[nodiscard]] bool ever_ran_out() const { return ran_out_; }
  [[nodiscard]] std::uint64_t spent() const { return spent_; }

 private:
  std::int64_t left_;
  std::uint64_t spent_ = 0;
  bool ran_out_ = false;
};

}  // namespace fpcc::inference
