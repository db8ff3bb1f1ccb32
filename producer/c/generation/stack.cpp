#include "producer/c/generation/stack.hpp"

#include <algorithm>
#include <set>

#include "producer/c/ir/claims.hpp"
#include "producer/lemmas/lemmas.hpp"

namespace fpcc::c {
namespace {

constexpr std::int64_t max_depth = 1 << 22;

[[noreturn]] void refuse(const Module& module, const Function& function, const std::string& cause) {
  throw Error(Failure::rejected,
              module.sources->report(function.location, quoted(function.signature.name) + cause));
}

// The least number that the `requires` keeps the measure from passing.
std::int64_t bound_of(const Module& module, const Function& function) {
  Formula known = function.signature.precondition;
  for (const Parameter& each : function.signature.parameters) {
    const Interval range = inference::scalar_range(
        each.kind == Parameter::scalar && !each.is_signed ? each.size : 4, false);
    known = both(std::move(known), both(at_most(number(0), word(each.reg)),
                                        at_most(word(each.reg), number(range.high))));
  }
  solver::Solver solver;
  const auto is_bound = [&](std::int64_t limit) {
    const StatedLemma claim{
        "depth", std::vector<std::string>(register_count, "r"),
        either({Formula::negation, 0, {known}}, at_most(function.measure->claim, number(limit)))};
    return lemmas::prove_lemma(lemmas::lemma_of(claim), {}, solver) != nullptr;
  };
  std::int64_t low = 0;
  std::int64_t high = max_depth;
  if (!is_bound(high))
    refuse(module, function,
           " may run out of stack: its `requires` must keep its measure below " +
               std::to_string(max_depth));
  while (low < high) {
    const std::int64_t middle = (low + high) / 2;
    if (is_bound(middle))
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

std::set<std::size_t> reached_from(const Module& module, std::size_t start) {
  std::set<std::size_t> reached;
  for (std::vector<std::size_t> pending{start}; !pending.empty();) {
    const Function& caller = module.functions[pending.back()];
    pending.pop_back();
    for (const Block& block : caller.blocks)
      for (const Value value : block.code)
        if (const auto callee = static_cast<std::size_t>(caller[value].number);
            caller[value].op == Op::call && reached.insert(callee).second)
          pending.push_back(callee);
  }
  return reached;
}

class Planner {
 public:
  Planner(Module& module, const std::vector<Word>& frames) : module_(module), frames_(frames) {
    for (std::size_t i = 0; i < frames.size(); ++i) reached_.push_back(reached_from(module, i));
  }

  // What is enough for any call of the function.
  std::int64_t need(std::size_t index) {
    if (const auto known = needs_.find(index); known != needs_.end()) return known->second;
    Function& function = module_.functions[index];
    std::int64_t frame = frames_[index];
    std::int64_t below = 0;
    for (const std::size_t callee : reached_[index]) {
      if (reached_[callee].contains(index))
        frame = std::max<std::int64_t>(frame, frames_[callee]);
      else
        below = std::max(below, need(callee));
    }
    std::int64_t total = frame + below;
    if (reached_[index].contains(index)) {
      if (!function.measure)
        refuse(module_, function, " is recursive and must return, so it needs a `decreases`");
      total += frame * (bound_of(module_, function) + 1);
      const Formula room = plus(number(std::int64_t{stack_floor} + 2 * frame + below),
                                times(number(frame), function.measure->claim));
      function.signature.precondition =
          both(function.signature.precondition, at_most(room, word(stack_register)));
    }
    if (total > static_cast<std::int64_t>(image_start - stack_floor))
      refuse(module_, function, " may need more stack than there can be");
    function.signature.stack = static_cast<Word>(frame + below);
    return needs_[index] = total;
  }

 private:
  Module& module_;
  const std::vector<Word>& frames_;
  std::vector<std::set<std::size_t>> reached_;
  std::map<std::size_t, std::int64_t> needs_;
};

}  // namespace

void declare_stacks(Module& module, const std::vector<Word>& frames) {
  Planner planner(module, frames);
  for (std::size_t i = 0; i < frames.size(); ++i) planner.need(i);
}

}  // namespace fpcc::c
