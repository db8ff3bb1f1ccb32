// Decides what the logic says of a real state, by having the kernel evaluate its own definitions.
#pragma once

#include <string_view>

#include "consumer/boundary/boundary.hpp"
#include "consumer/loader/statement.hpp"

namespace fpcc::test {

// About the first entry point, with the registers and memory that the boundary has now.
class KernelJudge {
 public:
  explicit KernelJudge(const Boundary& boundary);

  bool pre();
  std::optional<bool> holds(const Formula& condition);  // nothing if a range is too long to try
  bool permits(std::string_view set, std::int64_t address);  // executable, readable or writable

 private:
  const kernel::Term* table(std::uint64_t first, const std::vector<Word>& values);
  const kernel::Term* memory_of(const Boundary& boundary);
  bool decide(const kernel::Term* proposition);
  bool decide(kernel::Value* proposition);
  bool decide_for_all(const kernel::Closure* pi);
  bool decide_equal(std::span<kernel::Thunk* const> sides);
  kernel::Thunk* thunk(const kernel::Term* term) { return checker_.delay(term, nullptr); }
  mpz_class number(kernel::Thunk* value);

  Budget budget_{CheckLimits{}};
  const Logic& logic_;
  kernel::Environment stated_;
  Quoter quote_;
  kernel::Checker checker_;
  const kernel::Term* registers_;
  const kernel::Term* memory_;
  kernel::Thunk* world_;
  const kernel::Term* pre_;
};

}  // namespace fpcc::test
