// Facts that are worth proving for the sake of speed. Each is an obligation that may fail.
#include "producer/c/checking/bounds.hpp"
#include "producer/c/ir/control_flow.hpp"

namespace fpcc::c {
namespace {

// The machine adds an unsigned index to a base, and never wraps the sum.
std::optional<Formula> indexing_is_exact(const Function& function, const Instruction& access) {
  Value pointer = access.operands[0];
  while (function[pointer].op == Op::narrow) pointer = function[pointer].operands[0];
  const Instruction& step = function[pointer];
  if (step.op != Op::offset || step.number != access.width ||
      function.constant_of(step.operands[1]))
    return std::nullopt;
  const Formula base = exact_address(function, step.operands[0]);
  const bool is_natural =
      !step.is_signed || Interval{0, INT32_MAX}.contains(function[step.operands[1]].range);
  return both(at_most(number(0), base),
              is_natural ? always() : at_most(number(0), reading(step.operands[1], true)));
}

}  // namespace

std::optional<Formula> does_not_stop(const Instruction& instruction) {
  const Formula a = reading(instruction.operands[0], true);
  const Formula b = reading(instruction.operands[1], true);
  const auto fits = [](const Formula& exact) {
    return both(at_most(number(INT32_MIN), exact), at_most(exact, number(INT32_MAX)));
  };
  switch (instruction.opcode) {
    case Opcode::adds: return fits(plus(a, b));
    case Opcode::subs: return fits(minus(a, b));
    case Opcode::muls: return fits(times(a, b));
    case Opcode::divu:
    case Opcode::remu: return less(number(0), word(instruction.operands[1]));
    default: return std::nullopt;
  }
}

namespace {

class Wisher {
 public:
  Wisher(Module& module, Function& function)
      : function_(function),
        builder_(module, function),
        flow_(function),
        demand_(module.add({Demand::wish, function.location})) {}

  void run() {
    for (BlockId block = 0; block < function_.block_count(); ++block) {
      for (const Value value : builder_.reopen(block)) {
        visit(value, function_[value]);
        builder_.keep(value);
      }
    }
  }

 private:
  void wish(Value value, const Formula& claim) {
    Formula plain = normalised(substituted(claim, [&](Value use) {
      return function_.constant_of(use) ? number(function_[use].number) : word(use);
    }));
    if (plain == always())
      function_[value].is_granted = true;
    else
      builder_.append(
          {.op = Op::require, .number = value, .demand = demand_, .claim = std::move(plain)});
  }

  // A checked operation can leave its loop if it cannot stop the machine there.
  void wish_to_hoist(Value value, const Instruction& instruction) {
    const BlockId head = flow_.loop_of(builder_.block);
    const std::optional<Formula> claim = does_not_stop(instruction);
    if (head == none || !claim || !may_stop(function_, instruction)) return;
    for (const Value operand : instruction.operands)
      if (flow_.is_in_loop(function_[operand].block, head)) return;
    const BlockId here = std::exchange(builder_.block, flow_.dominator(head));
    const Value ending = function_.ending(builder_.block);
    function_.blocks[builder_.block].code.pop_back();
    wish(value, *claim);
    builder_.keep(ending);
    builder_.block = here;
  }

  void visit(Value value, const Instruction& instruction) {
    if (instruction.op == Op::load || instruction.op == Op::store) {
      if (const std::optional<Formula> claim = indexing_is_exact(function_, instruction))
        wish(value, *claim);
    } else if (instruction.op == Op::trap && instruction.number != static_cast<int>(Trap::abort)) {
      wish(value, never());
    } else if (instruction.is(Opcode::divs) || instruction.is(Opcode::rems)) {
      const Word divisor = function_.constant_of(instruction.operands[1]).value_or(0);
      if (divisor > 0 && divisor <= INT32_MAX)
        wish(value, at_most(number(0), reading(instruction.operands[0], true)));
    } else if (instruction.op == Op::compute) {
      wish_to_hoist(value, instruction);
    }
  }

  Function& function_;
  Builder builder_;
  ControlFlow flow_;
  std::uint32_t demand_;
};

}  // namespace

void add_wishes(Module& module, Function& function) { Wisher(module, function).run(); }

}  // namespace fpcc::c
