// What the abstract interpreter asks of a domain. A value of the domain is a set of states.
#pragma once

#include <concepts>
#include <vector>

#include "producer/inference/fact.hpp"
#include "producer/inference/numeric/budget.hpp"
#include "producer/inference/survey.hpp"

namespace fpcc::inference {

// Shared by all the states of one analysis, which it must outlive.
struct Context {
  Budget budget;
  std::vector<Product> products{};
  // While set, joins should keep what holds at each step of a need that is still growing.
  bool counts_turns = false;
};

// A form that can exceed 0 by more than this has lost its bound; by less, it has a real one.
constexpr Number lost_excess = 1 << 16;

// Each stage of widening gives up sooner than the one before.
enum class Widening : std::uint8_t {
  exploring,          // as the next, but relations that first appear in the new state may stay
  nearest_threshold,  // where a bound goes that is still moving
  farthest_threshold,
  no_threshold,
};

// Any operation may throw Overflow, after which the state is unusable.
template <typename State>
concept Domain = std::copyable<State> &&
    requires(State state, const State fixed, Context& context, const BlockSurvey& at,
             Variable variable, const VariableSet& variables, const Linear& form,
             const Formula& expression, const Fact& fact) {
  {State(context)};  // all states
  { fixed.is_empty() } -> std::same_as<bool>;
  { fixed.includes(fixed) } -> std::same_as<bool>;
  { fixed.join(fixed, at) } -> std::same_as<State>;
  { fixed.widen(fixed, at, Widening{}) } -> std::same_as<State>;
  { fixed.narrow(fixed) } -> std::same_as<State>;

  // Forward operators.
  state.run(Choose{});
  state.run(Copy{});
  state.run(Compute{});
  state.keep_only(variables);

  // Backward operators.
  state.assume(Guard{});
  state.assume_nonpositive(expression);

  // Questions about representatives. The values of a form differ by multiples of its stride.
  { fixed.range(form) } -> std::same_as<Interval>;
  { fixed.stride(form) } -> std::same_as<Number>;
  { fixed.entails(fact) } -> std::same_as<bool>;
  // The translation, which names the given variables only where it must.
  { fixed.facts(variables) } -> std::same_as<std::vector<Fact>>;
  { fixed.variables() } -> std::same_as<std::vector<Variable>>;
};

// The limits at which widening may stop for forms that are bounded above.
class Thresholds {
 public:
  // A limit that a goal suggests, or one that only keeps a variable inside a window.
  void add(Number limit, bool is_window) { (is_window ? windows_ : goals_).push_back(limit); }

  [[nodiscard]] Number above(Number value, Widening stage) const {
    if (stage == Widening::no_threshold) return infinity;
    Number best = infinity;
    for (const Number limit : goals_) {
      const bool is_better = stage <= Widening::nearest_threshold ? limit < best : limit > best;
      if (limit >= value && (best == infinity || is_better)) best = limit;
    }
    for (const Number limit : windows_)
      if (limit >= value) best = std::min(best, limit);
    return best;
  }

 private:
  std::vector<Number> goals_;
  std::vector<Number> windows_;
};

// The forms that would serve a goal by staying at most 0, strongest first for each direction.
inline std::vector<Linear> limits_for(const Goal& goal) {
  const Linear& form = goal.form;
  if (goal.kind == Goal::need) return {form, form - form.largest_coefficient()};
  return {form + 1, form, form - 1, 1 - form, -form, -form - 1};
}

}  // namespace fpcc::inference
