// The generic abstract interpreter: visits blocks in order, and solves each loop where it stands,
// by widening and then narrowing.
#pragma once

#include <utility>
#include <vector>

#include "producer/inference/transfer.hpp"

namespace fpcc::inference {

template <Domain State>
class Interpreter {
 public:
  // A union of states, with none for a point that no run reaches.
  using Cases = std::vector<State>;

  // Before each outermost block or loop, the budget gains `allowance` for each statement in it.
  Interpreter(const Routine& routine, const Survey& survey, Context& context,
              std::int64_t allowance)
      : routine_(routine),
        survey_(survey),
        context_(context),
        transfer_(routine, context),
        points_(routine.blocks.size()) {
    for (std::size_t place = 0; place < survey.order.size(); place += span_at(place)) {
      for (std::size_t i = place; i < place + span_at(place); ++i)
        context.budget.grant(allowance *
                             (1 + std::ssize(routine.blocks[survey.order[i]].statements)));
      run(place, place + span_at(place), 0);
    }
  }

  // At most one case each.
  [[nodiscard]] const Cases& before(std::size_t block) const { return points_[block].before; }
  [[nodiscard]] const Cases& on_entering_loop(std::size_t head) const {
    return points_[head].entering;
  }
  // After the statements of a block, before the guard of any edge.
  [[nodiscard]] const Cases& after(std::size_t block) const { return points_[block].after; }

 private:
  static constexpr std::size_t max_depth = 12;
  static constexpr std::size_t max_digits = 33;
  static constexpr int first_nearest_round = 3;
  static constexpr int first_farthest_round = 6;
  static constexpr int first_open_round = 11;
  static constexpr int max_rounds = 16;
  static constexpr int narrowing_rounds = 2;

  struct Point {
    Cases entering, before, after;
  };

  [[nodiscard]] std::size_t span_at(std::size_t place) const {
    return survey_.blocks[survey_.order[place]].span;
  }

  Cases arriving(const std::vector<BlockSurvey::Source>& sources, const BlockSurvey& at) {
    Cases joined;
    for (const auto& [block, index] : sources) {
      Cases cases = points_[block].after;
      if (const auto& guard = routine_.blocks[block].edges[index].guard)
        transfer_.assume(cases, *guard);
      transfer_.for_each(cases, [&](State& state) { state.keep_only(at.live); });
      std::ranges::move(cases, std::back_inserter(joined));
      Transfer<State>::merge(joined, at);
    }
    return joined;
  }

  void visit(std::size_t index) {
    const Block& block = routine_.blocks[index];
    const BlockSurvey& ahead = survey_.blocks[block.edges.empty() ? index : block.edges[0].target];
    Cases cases = points_[index].before;
    for (std::size_t i = 0; i < block.statements.size(); ++i)
      if (survey_.blocks[index].matters[i]) transfer_.run(cases, block.statements[i], ahead);
    points_[index].after = std::move(cases);
  }

  void run(std::size_t place, std::size_t end, std::size_t depth) {
    while (place < end) {
      const std::size_t block = survey_.order[place];
      const BlockSurvey& at = survey_.blocks[block];
      Point& point = points_[block];
      point.before = block == 0 ? Cases{State(context_)} : arriving(at.entries, at);
      if (at.is_loop_head()) {
        point.entering = point.before;
        if (!point.before.empty() && depth < max_depth && solve_loop(place, depth + 1)) {
          if (at.may_take_digits && has_lost_a_need(block)) count_turns(place, depth + 1);
          place += at.span;
          continue;
        }
        // What the loop leaves alone is an invariant that needs no iteration.
        VariableSet unchanged = at.live;
        unchanged.erase(at.assigned_in_loop);
        point.before = point.entering;
        transfer_.for_each(point.before, [&](State& state) { state.keep_only(unchanged); });
      }
      visit(block);
      ++place;
    }
  }

  // Runs the body once from the state at the head, and gives what comes back to it.
  Cases turn(std::size_t place, std::size_t depth) {
    const BlockSurvey& at = survey_.blocks[survey_.order[place]];
    visit(survey_.order[place]);
    run(place + 1, place + at.span, depth);
    return arriving(at.back_edges, at);
  }

  static Widening stage_of(int round) {
    if (round < first_nearest_round) return Widening::exploring;
    if (round < first_farthest_round) return Widening::nearest_threshold;
    return round < first_open_round ? Widening::farthest_threshold : Widening::no_threshold;
  }

  // Whether it reached an invariant within the budget.
  bool solve_loop(std::size_t place, std::size_t depth) {
    const BlockSurvey& at = survey_.blocks[survey_.order[place]];
    Point& point = points_[survey_.order[place]];
    const State& entry = point.entering.front();
    State& head = point.before.front();
    Cases back;
    for (int round = 0;; ++round) {
      if (round == max_rounds || context_.budget.is_exhausted()) return false;
      back = turn(place, depth);
      if (back.empty() || head.includes(back.front())) break;
      State next = entry.join(back.front(), at);
      head = round == 0 ? std::move(next) : head.widen(next, at, stage_of(round));
    }
    for (int round = 0; round < narrowing_rounds && !context_.budget.is_exhausted(); ++round) {
      const State next = back.empty() ? entry : entry.join(back.front(), at);
      if (next.includes(head)) break;
      head = head.narrow(next);
      back = turn(place, depth);
    }
    return true;
  }

  [[nodiscard]] bool has_lost_a_need(std::size_t head) const {
    const BlockSurvey& at = survey_.blocks[head];
    try {
      return std::ranges::any_of(at.goals, [&](const Goal& goal) {
        return goal.kind == Goal::need && at.assigned_in_loop.meets(goal.form) &&
               points_[head].entering.front().range(goal.form).high <= 0 &&
               points_[head].before.front().range(goal.form).high > lost_excess;
      });
    } catch (const Overflow&) {
      return false;
    }
  }

  // A loop that takes the digits off a word ends because the word runs out, which no convex
  // invariant says. If it is seen to end, its invariant is the join of its turns.
  void count_turns(std::size_t place, std::size_t depth) {
    const BlockSurvey& at = survey_.blocks[survey_.order[place]];
    Point& point = points_[survey_.order[place]];
    const Cases invariant = std::exchange(point.before, point.entering);
    Cases turns;
    while (!point.before.empty() && turns.size() <= max_digits && !context_.budget.is_exhausted()) {
      turns.push_back(point.before.front());
      point.before = turn(place, depth);
    }
    context_.counts_turns = point.before.empty();
    point.before = invariant;
    if (context_.counts_turns) {
      point.before.front() = turns.front();
      for (const State& each : turns) point.before.front() = point.before.front().join(each, at);
    }
    turn(place, depth);
    context_.counts_turns = false;
  }

  const Routine& routine_;
  const Survey& survey_;
  Context& context_;
  Transfer<State> transfer_;
  std::vector<Point> points_;
};

}  // namespace fpcc::inference
