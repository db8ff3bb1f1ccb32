// Packets are big-endian and the machine is not. A field that is only masked and compared for
// equality stays as it was loaded, and the constants are reversed instead.
#include <numeric>

#include "producer/filter/steps.hpp"

namespace fpcc::bpf {
namespace {

bool ignores_byte_order(const Step& step) {
  if (step.source) return false;
  if (step.kind == Step::compute) return step.operation == BPF_AND;
  return step.kind == Step::branch && (step.operation == BPF_JEQ || step.operation == BPF_JSET);
}

bool reads_accumulator(const Step& step) {
  return step.kind == Step::compute || step.kind == Step::branch ||
         (step.kind != Step::skip && step.source == accumulator);
}

// Groups the points between steps that hold the same A, and so must hold it in the same order.
class Webs {
 public:
  explicit Webs(std::size_t points) : parents_(points), widths_(points, undecided) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  void unite(std::size_t a, std::size_t b) { parents_[root(a)] = root(b); }

  // After all unions. Two different demands leave the web in its plain order, which is width 0.
  void demand(std::size_t point, Word width) {
    Word& chosen = widths_[root(point)];
    chosen = chosen == undecided || chosen == width ? width : 0;
  }

  Word reversed_width(std::size_t point) { return widths_[root(point)] % undecided; }

 private:
  static constexpr Word undecided = 8;

  std::size_t root(std::size_t point) {
    while (parents_[point] != point) point = parents_[point] = parents_[parents_[point]];
    return point;
  }

  std::vector<std::size_t> parents_;
  std::vector<Word> widths_;
};

}  // namespace

void choose_byte_order(Steps& steps) {
  const auto replaces = [](const Step& step) {
    return step.assigns() && step.target == accumulator && !ignores_byte_order(step);
  };
  Webs webs(steps.size());
  for (std::size_t at = 0; at < steps.size(); ++at)
    for (const std::size_t next : steps[at].successors())
      if (!replaces(steps[at]) && (steps[next].live & only(accumulator)) != 0) webs.unite(at, next);

  for (std::size_t at = 0; at < steps.size(); ++at) {
    const Step& step = steps[at];
    if (reads_accumulator(step) && !ignores_byte_order(step)) webs.demand(at, 0);
    if (replaces(step))
      webs.demand(step.next, step.kind == Step::load && step.width > 1 ? step.width : 0);
  }

  for (std::size_t at = 0; at < steps.size(); ++at) {
    Step& step = steps[at];
    if (step.kind == Step::load) step.reversed_width = webs.reversed_width(step.next);
    if (ignores_byte_order(step)) step.reversed_width = webs.reversed_width(at);
  }
}

}  // namespace fpcc::bpf
