// What can be learnt of a routine before any domain runs on it: its loops, the variables that
// matter at each block, and the relations that the code ahead will ask about.
#pragma once

#include <vector>

#include "producer/inference/routine.hpp"
#include "producer/inference/variable_set.hpp"

namespace fpcc::inference {

// A form that later code compares with 0, written in the variables of an earlier point. Joins
// bound these forms, and widening stops at them.
struct Goal {
  enum Kind : std::uint8_t {
    need,           // it has to be at most 0
    order_test,     // a branch asks whether it is at most 0
    equality_test,  // a branch asks whether it is 0
  };
  Linear form;
  Kind kind = need;
  std::size_t distance = 0;

  [[nodiscard]] bool tests_flag() const {
    return kind != need && form.terms().size() == 1 && Interval{-1, 1}.contains(form.constant());
  }
};
using Goals = std::vector<Goal>;

struct BlockSurvey {
  struct Source {
    std::size_t block;
    std::size_t edge;
  };
  std::vector<Source> entries{};
  std::vector<Source> back_edges{};
  bool is_in_loop = false;
  bool leads_to_loop = false;
  bool may_take_digits = false;  // it heads an innermost loop that multiplies or divides
  std::size_t span = 1;  // how many places of the order it takes, with its loop if it heads one

  VariableSet live{};              // those that can reach a guard, a need or an observation
  std::vector<bool> matters{};     // by statement
  VariableSet changed{};           // since the end of the dominator, for a join or a loop head
  VariableSet assigned_in_loop{};  // for a loop head
  Goals goals{};

  [[nodiscard]] bool is_loop_head() const { return !back_edges.empty(); }
  [[nodiscard]] bool is_cut_point() const { return entries.size() + back_edges.size() > 1; }
};

struct Survey {
  std::vector<BlockSurvey> blocks{};
  std::vector<std::size_t> order{};  // like the routine's, but with each loop in one piece
  std::vector<Product> products{};   // the routine's, and those of loop counters with their factors
};

Survey survey_routine(const Routine& routine);

// Fills in the goals and the products. The rest of the survey must be complete.
void find_goals(const Routine& routine, Survey& survey);

// The variable that a statement assigns, if there is exactly one.
std::optional<Variable> target_of(const Statement& statement);

}  // namespace fpcc::inference
