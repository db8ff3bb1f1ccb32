// The meaning of a statement, in any domain. Comparisons, selections and disjunctions are treated
// as branches, so a point inside a block has a few cases.
#pragma once

#include <vector>

#include "producer/inference/domain.hpp"
#include "producer/inference/formulas.hpp"
#include "producer/inference/numeric/words.hpp"

namespace fpcc::inference {

template <Domain State>
class Transfer {
 public:
  using Cases = std::vector<State>;

  Transfer(const Routine& routine, Context& context) : routine_(routine), context_(context) {}

  // `ahead` guides the join of the cases when there are too many.
  void run(Cases& cases, const Statement& statement, const BlockSurvey& ahead) {
    if (std::holds_alternative<Need>(statement) || std::holds_alternative<Observe>(statement))
      return;
    ahead_ = &ahead;
    context_.budget.spend(statement_cost * cases.size());
    std::visit([&](const auto& known) { apply(cases, known); }, statement);
  }

  void assume(Cases& cases, const Guard& guard) {
    context_.budget.spend(statement_cost * cases.size());
    for_each(cases, [&](State& state) { state.assume(guard); });
  }

  // Leaves at most one case.
  static void merge(Cases& cases, const BlockSurvey& at) {
    for (; cases.size() > 1; cases.pop_back()) cases.front() = cases.front().join(cases.back(), at);
  }

  // A state that overflows is replaced by all states, and an empty one is dropped.
  template <typename Change>
  void for_each(Cases& cases, const Change& change) {
    for (State& state : cases) {
      try {
        change(state);
      } catch (const Overflow&) {
        state = State(context_);
      }
    }
    std::erase_if(cases, [](const State& state) { return state.is_empty(); });
  }

 private:
  static constexpr std::size_t statement_cost = 200;
  static constexpr std::size_t max_cases = 8;
  static constexpr Number max_scanned_entries = 1 << 16;

  template <typename First, typename Second>
  void split(Cases& cases, const First& first, const Second& second) {
    if (cases.size() >= max_cases || context_.budget.is_exhausted()) merge(cases, *ahead_);
    Cases others = cases;
    first(cases);
    second(others);
    std::ranges::move(others, std::back_inserter(cases));
  }

  void select(Cases& cases, const Guard& guard, Variable target, Operand yes, Operand no) {
    const auto arm = [&](const Guard& taken, Operand source) {
      return [this, taken, copy = Copy{target, source}](Cases& some) {
        assume(some, taken);
        apply(some, copy);
      };
    };
    split(cases, arm(guard, yes), arm(guard.negated(), no));
  }

  void apply(Cases& /*cases*/, const Need& /*need*/) {}
  void apply(Cases& /*cases*/, const Observe& /*observe*/) {}
  void apply(Cases& cases, const Choose& choose) {
    for_each(cases, [&](State& state) { state.run(choose); });
  }
  void apply(Cases& cases, const Copy& copy) {
    for_each(cases, [&](State& state) { state.run(copy); });
  }

  void apply(Cases& cases, const Compute& compute) {
    const auto& [target, opcode, left, right] = compute;
    const Operand zero = Operand::number(0);
    const Operand one = Operand::number(1);
    switch (opcode) {
      case Opcode::seq: return select(cases, {Guard::equal, left, right}, target, one, zero);
      case Opcode::sne: return select(cases, {Guard::equal, left, right}, target, zero, one);
      case Opcode::sltu: return select(cases, {Guard::above, right, left}, target, one, zero);
      case Opcode::slts: return select(cases, {Guard::greater, right, left}, target, one, zero);
      case Opcode::keep: return select(cases, {Guard::equal, right, zero}, target, zero, left);
      case Opcode::drop: return select(cases, {Guard::equal, right, zero}, target, left, zero);
      default: for_each(cases, [&](State& state) { state.run(compute); });
    }
  }

  // An address is a sum of unsigned readings, which the representatives have to be.
  static bool is_exact(const State& state, const Linear& address) {
    return std::ranges::all_of(address.terms(), [&](const Linear::Term& term) {
      return unsigned_words.contains(state.range(Linear::of(term.unknown)));
    });
  }

  Interval contents(const State& state, const Lookup& lookup) {
    const std::vector<std::uint8_t>& table = routine_.tables[lookup.table];
    const Interval anything = scalar_range(lookup.width, lookup.is_signed);
    Interval offsets{0, std::ssize(table) - Number{lookup.width}};
    Number stride = 1;
    if (is_exact(state, lookup.offset)) {
      const Interval reached = state.range(lookup.offset);
      if (reached.low >= 0) stride = std::max<Number>(state.stride(lookup.offset), 1);
      offsets = meet(offsets, reached);
    }
    if (offsets.is_empty() || (offsets.high - offsets.low) / stride > max_scanned_entries ||
        context_.budget.is_exhausted())
      return anything;
    Interval found = Interval::none();
    for (Number offset = offsets.low; offset <= offsets.high; offset += stride) {
      Number value = 0;
      for (Number byte = lookup.width; byte-- > 0;)
        value = 256 * value + table[static_cast<std::size_t>(offset + byte)];
      if (value > anything.high) value += 2 * anything.low;
      found = join(found, Interval::just(value));
      context_.budget.spend(2);
    }
    return found;
  }

  void apply(Cases& cases, const Lookup& lookup) {
    for_each(cases, [&](State& state) {
      state.run(Choose{lookup.target, contents(state, lookup)});
    });
  }

  void apply(Cases& cases, const Clobber& clobber) {
    for_each(cases, [&](State& state) {
      Interval bytes;
      if (is_exact(state, clobber.first)) bytes.low = state.range(clobber.first).low;
      if (is_exact(state, clobber.end)) bytes.high = state.range(clobber.end - 1).high;
      for (const auto& [variable, offset] : routine_.areas[clobber.area])
        if (!meet(bytes, {offset, offset + 3}).is_empty())
          state.run(Choose{variable, unsigned_words});
    });
  }

  void apply(Cases& cases, const Assume& assume) { restrict(cases, assume.condition, true); }

  void restrict_order(Cases& cases, const Formula& low, const Formula& high, bool is_strict) {
    Formula excess = binary(Formula::minus, low, high);
    if (is_strict) excess = binary(Formula::plus, std::move(excess), number_formula(1));
    for_each(cases, [&](State& state) { state.assume_nonpositive(excess); });
  }

  // The backward meaning of a condition (the paper's Figure 2). Quantifiers are taken as unknown.
  void restrict(Cases& cases, const Formula& condition, bool truth) {
    const std::vector<Formula>& parts = condition.operands;
    const auto part = [&](std::size_t i) {
      return [&, i](Cases& some) { restrict(some, parts[i], truth); };
    };
    const auto order = [&](std::size_t low, bool is_strict) {
      return [&, low, is_strict](Cases& some) {
        restrict_order(some, parts[low], parts[1 - low], is_strict);
      };
    };
    switch (condition.kind) {
      case Formula::always:
        if (!truth) cases.clear();
        return;
      case Formula::negation: return restrict(cases, parts[0], !truth);
      case Formula::at_most: return order(truth ? 0 : 1, !truth)(cases);
      case Formula::same:
        if (!truth) return split(cases, order(0, true), order(1, true));
        order(0, false)(cases);
        return order(1, false)(cases);
      case Formula::conjunction:
      case Formula::disjunction:
        if (truth == (condition.kind == Formula::disjunction))
          return split(cases, part(0), part(1));
        part(0)(cases);
        return part(1)(cases);
      default: return;
    }
  }

  const Routine& routine_;
  Context& context_;
  const BlockSurvey* ahead_ = nullptr;
};

}  // namespace fpcc::inference
