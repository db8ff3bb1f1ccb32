// Removes the work that libpcap's optimiser leaves, above all the reloading of X, after which the
// length tests would have to be made again.
#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <tuple>

#include "producer/filter/steps.hpp"

namespace fpcc::bpf {
namespace {

bool changes_nothing(const Step& step) {
  if (step.kind != Step::compute || step.source || step.operation == BPF_NEG) return false;
  if (step.operation == BPF_AND) return step.k == highest_word;
  return step.k == (step.operation == BPF_MUL || step.operation == BPF_DIV ? 1 : 0);
}

std::uint64_t highest_result(unsigned operation, std::uint64_t a, std::uint64_t b,
                             bool b_is_exact) {
  switch (operation) {
    case BPF_ADD: return a + b;
    case BPF_MUL: return a * b;
    case BPF_AND: return std::min(a, b);
    case BPF_OR:
    case BPF_XOR: return std::bit_ceil(std::max(a, b) + 1) - 1;
    case BPF_LSH: return a << std::min<std::uint64_t>(b, 31);
    case BPF_RSH: return b_is_exact ? a >> b : a;
    case BPF_DIV:
    case BPF_MOD: return a;
    default: return highest_word;
  }
}

// Numbers the values of one run. The packet never changes, so a load is an operation like any
// other.
class Values {
 public:
  using Value = std::size_t;
  using State = std::array<Value, variable_count>;

  [[nodiscard]] std::uint64_t highest(Value value) const { return highest_[value]; }

  Value unknown(std::uint64_t highest = highest_word) {
    highest_.push_back(std::min(highest, highest_word));
    return highest_.size() - 1;
  }

  Value constant(Word k) { return named({Step::move, 0, k, 0}, k); }

  Value assigned_by(const Step& step, const State& state) {
    if (changes_nothing(step)) return state[accumulator];
    const Value operand = step.source ? state[*step.source] : constant(step.k);
    if (step.kind == Step::move) return operand;
    if (step.kind == Step::compute)
      return named({step.kind, step.operation, state[accumulator], operand},
                   highest_result(step.operation, highest(state[accumulator]), highest(operand),
                                  !step.source));
    const Value base = step.is_indexed ? state[index_register] : constant(0);
    return named({step.kind, step.width, base, operand},
                 step.kind == Step::load ? (std::uint64_t{1} << (8 * step.width)) - 1 : 60);
  }

  void join(std::optional<State>& into, const State& other) {
    if (!into) into = other;
    for (Variable v = 0; v < variable_count; ++v)
      if ((*into)[v] != other[v])
        (*into)[v] = unknown(std::max(highest((*into)[v]), highest(other[v])));
  }

 private:
  using Origin = std::tuple<Step::Kind, unsigned, std::size_t, std::size_t>;

  Value named(const Origin& origin, std::uint64_t highest) {
    const auto found = values_.find(origin);
    return found != values_.end() ? found->second : values_[origin] = unknown(highest);
  }

  std::map<Origin, Value> values_;
  std::vector<std::uint64_t> highest_;
};

Variables read_by_operation(const Step& step) {
  Variables read = step.source ? only(*step.source) : 0;
  if (step.kind == Step::compute || step.kind == Step::branch) read |= only(accumulator);
  return read;
}

Variables live_after(const Step& step, const Steps& steps) {
  Variables live = 0;
  for (const std::size_t next : step.successors()) live |= steps[next].live;
  return live;
}

}  // namespace

void shorten_rejections(Steps& steps) {
  for (std::size_t at = steps.size(); at-- > 0;) {
    Step& step = steps[at];
    if (step.kind == Step::verdict) continue;
    if (std::max(step.needs.absolute, step.needs.indexed) >= beyond_any_packet ||
        std::ranges::all_of(step.successors(),
                            [&](std::size_t next) { return steps[next].rejects(); }))
      step = {.kind = Step::verdict};
    else if (step.kind == Step::branch && step.taken == step.next)
      step = {.next = step.next};
  }
}

void drop_redundant(Steps& steps) {
  Values values;
  Values::State first{};
  first.fill(values.constant(0));
  first[wire_length] = values.unknown();
  std::vector<std::optional<Values::State>> before(steps.size());
  before[0] = first;
  const std::vector<bool> is_loop_head = loop_heads(steps);

  for (std::size_t at = 0; at < steps.size(); ++at) {
    if (!before[at] && !is_loop_head[at]) continue;
    Values::State state = before[at].value_or(first);
    if (is_loop_head[at]) std::ranges::generate(state, [&] { return values.unknown(); });
    Step& step = steps[at];
    step.highest_index = values.highest(state[index_register]);
    if (step.assigns()) {
      const Values::Value value = values.assigned_by(step, state);
      // The value was made before, and so whatever it needs was tested before.
      if (value == state[step.target])
        step = {.next = step.next};
      else
        state[step.target] = value;
    }
    for (const std::size_t next : step.successors())
      if (next > at) values.join(before[next], state);
  }
}

void drop_dead(Steps& steps) {
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t at = steps.size(); at-- > 0;) {
      Step& step = steps[at];
      Variables live = live_after(step, steps);
      if (!step.assigns())
        live |= read_by_operation(step);
      else if ((live & only(step.target)) != 0)
        live = (live & ~only(step.target)) | read_by_operation(step);
      if (step.needs.indexed > 0 || step.needs_divisor) live |= only(index_register);
      changed = changed || live != step.live;
      step.live = live;
    }
  }
  for (Step& step : steps)
    if (step.assigns() && (live_after(step, steps) & only(step.target)) == 0)
      step.kind = Step::skip;
}

}  // namespace fpcc::bpf
