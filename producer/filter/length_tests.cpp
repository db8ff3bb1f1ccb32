// Merges and hoists length tests. A load that no earlier test covers gets one, for as many bytes as
// every accepting path from there will read: a shorter packet would be rejected on any path.
#include <algorithm>

#include "producer/filter/steps.hpp"

namespace fpcc::bpf {
namespace {

Lengths weaker(Lengths a, Lengths b) {
  return {std::min(a.absolute, b.absolute), std::min(a.indexed, b.indexed)};
}

bool changes_index(const Step& step) { return step.assigns() && step.target == index_register; }

// What holds before each step of every packet that is accepted. Nothing is hoisted around a loop.
std::vector<Lengths> needed_to_accept(const Steps& steps) {
  std::vector<Lengths> needed(steps.size());
  for (std::size_t at = steps.size(); at-- > 0;) {
    const Step& step = steps[at];
    if (step.kind == Step::verdict && !step.rejects()) continue;
    Lengths later{beyond_any_packet, beyond_any_packet};
    for (const std::size_t next : step.successors())
      later = weaker(later, next > at ? needed[next] : Lengths{});
    if (changes_index(step)) later.indexed = 0;
    needed[at] = {std::max({later.absolute, step.needs.absolute, step.needs.indexed}),
                  std::max(later.indexed, step.needs.indexed)};
  }
  return needed;
}

}  // namespace

void place_length_tests(Steps& steps) {
  const std::vector<Lengths> needed = needed_to_accept(steps);
  const std::vector<bool> is_loop_head = loop_heads(steps);
  std::vector<std::optional<Lengths>> tested(steps.size());
  tested[0] = Lengths{};
  for (std::size_t at = 0; at < steps.size(); ++at) {
    if (!tested[at] && !is_loop_head[at]) continue;
    Step& step = steps[at];
    Lengths known = is_loop_head[at] ? Lengths{} : tested[at].value_or(Lengths{});
    if (step.needs.absolute > known.absolute)
      known.absolute = step.tests.absolute = needed[at].absolute;
    if (step.needs.indexed > known.indexed) known.indexed = step.tests.indexed = needed[at].indexed;
    if (changes_index(step)) known.indexed = 0;
    for (const std::size_t next : step.successors())
      tested[next] = weaker(tested[next].value_or(known), known);
  }
}

}  // namespace fpcc::bpf
