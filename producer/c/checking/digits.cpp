// Candidates for a loop that divides a number by a constant at each turn, as in printing its
// digits. After j turns the number is at most its limit over the divisor to the j, which bounds the
// turns.
#include <algorithm>

#include "producer/c/checking/candidates.hpp"

namespace fpcc::c {
namespace {

// A phi of a loop's head with one way in, and the one instruction that gives its next value.
struct Recurrence {
  Value phi;
  Value first;
  const Instruction* next;
  std::int64_t operand;
};

std::vector<Recurrence> recurrences_at(const Function& function, const ControlFlow& flow,
                                       BlockId head) {
  std::vector<Recurrence> found;
  const std::size_t entry = edge_index(function, flow.dominator(head), head);
  for (const Value phi : phis_of(function, head)) {
    std::vector<Value> others = function[phi].operands;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(entry));
    const Instruction& next = function[others[0]];
    if ((next.op != Op::compute && next.op != Op::offset) || next.operands[0] != phi ||
        std::ranges::count(others, others[0]) != std::ssize(others))
      continue;
    if (const std::optional<Word> operand = function.constant_of(next.operands[1]))
      found.push_back({phi, function[phi].operands[entry], &next, inference::as_signed(*operand)});
  }
  return found;
}

std::int64_t divisor_of(const Recurrence& each) {
  if (each.next->is(Opcode::shr) || each.next->is(Opcode::sar))
    return std::int64_t{1} << (each.operand & 31);
  return each.next->is(Opcode::divu) || each.next->is(Opcode::divs) ? each.operand : 0;
}

std::int64_t step_of(const Recurrence& each) {
  if (each.next->is(Opcode::subs)) return -each.operand;
  return each.next->op == Op::offset || each.next->is(Opcode::addw) || each.next->is(Opcode::adds)
             ? each.operand
             : 0;
}

void relate(const Function& function, const Recurrence& shrinking, const Recurrence& counter,
            std::vector<Formula>& guesses) {
  const bool is_signed = shrinking.next->is(Opcode::sar) || shrinking.next->is(Opcode::divs);
  const Formula value = reading(shrinking.phi, is_signed);
  const bool counts_signed = counter.next->is(Opcode::adds) || counter.next->is(Opcode::subs);
  const Formula moved =
      minus(reading(counter.phi, counts_signed), reading(counter.first, counts_signed));
  const Formula distance = times(number(step_of(counter) > 0 ? 1 : -1), moved);
  const std::int64_t step = std::abs(step_of(counter));
  const Interval range =
      inference::reading(function[shrinking.first].range, inference::scalar_range(4, is_signed));
  std::int64_t turns = 0;
  for (std::int64_t limit = std::max(range.high, -range.low); limit > 0; ++turns) {
    limit /= divisor_of(shrinking);
    const Formula is_small =
        both(at_most(value, number(limit)),
             shrinking.next->is(Opcode::divs) ? at_most(number(-limit), value) : always());
    guesses.push_back(normalised(either(at_most(distance, number(turns * step)), is_small)));
  }
  for (const std::int64_t most : {turns - 1, turns})
    guesses.push_back(normalised(at_most(distance, number(most * step))));
  guesses.push_back(normalised(at_most(number(0), distance)));
}

}  // namespace

std::vector<Formula> guess_about_digits(const Function& function, const ControlFlow& flow,
                                        BlockId head) {
  std::vector<Formula> guesses;
  const std::vector<Recurrence> recurrences = recurrences_at(function, flow, head);
  for (const Recurrence& shrinking : recurrences)
    for (const Recurrence& counter : recurrences)
      if (divisor_of(shrinking) > 1 && step_of(counter) != 0)
        relate(function, shrinking, counter, guesses);
  return guesses;
}

}  // namespace fpcc::c
