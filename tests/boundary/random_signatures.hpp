// Seeded signatures and formulas, including ones that no source text would give.
#pragma once

#include "tests/trial/random_arguments.hpp"

namespace fpcc::test {

class RandomSignatures : public RandomArguments {
 public:
  using RandomArguments::RandomArguments;

  // A plain one has only what Boundary::try_enter handles.
  Signature signature(bool is_plain);
  Formula condition(int depth);  // over the last signature

 private:
  Formula plain_length();
  Formula expression(int depth);
  Formula shape(int depth, int binders);

  std::vector<std::int64_t> slots_;
  std::vector<std::int64_t> scalars_;
  std::vector<std::int64_t> buffers_;
};

}  // namespace fpcc::test
