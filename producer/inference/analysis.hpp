// Runs the domains on a routine, and gives candidate invariants for its joins and loop heads.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "producer/inference/routine.hpp"

namespace fpcc::inference {

// Conditions over the routine's variables, before the first statement of a block.
struct Findings {
  std::vector<Formula> sure{};
  std::vector<Formula> plausible{};  // true on entering the loop, and not known to stay true
};

struct AnalysisOptions {
  bool relational = true;  // otherwise only intervals
  // The budget for relations, in the units of Budget.
  std::int64_t initial_work = 150'000'000;
  std::int64_t work_per_statement = 20'000;
};

struct Analysis {
  std::map<std::size_t, Findings> findings{};  // by block
  std::uint64_t work = 0;
  bool ran_out = false;  // of budget for relations, so that intervals filled in
};

Analysis analyse(const Routine& routine, const AnalysisOptions& options = {});

}  // namespace fpcc::inference
