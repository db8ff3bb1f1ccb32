// The interval domain's lattice, and its forward and backward semantics (Figures 2 and 3).
#include "producer/inference/intervals/intervals.hpp"

#include "producer/inference/formulas.hpp"

namespace fpcc::inference {
namespace {

constexpr std::size_t max_history = 8;

// Representatives of the same words that lie in one window.
Interval in_a_window(Interval values) {
  return signed_words.contains(values) ? values : reading(values, unsigned_words);
}

Number width(Interval values) { return values.high - values.low; }

bool mentions(const Compute& step, Variable variable) {
  const auto is_it = [&](Operand operand) {
    return operand.is_variable && operand.value == variable;
  };
  return is_it(step.left) || is_it(step.right);
}

Interval without(Interval values, Interval excluded) {
  if (!excluded.is_single()) return values;
  const auto is_excluded = [&](Number n) { return (n - excluded.low) % word_modulus == 0; };
  return {values.low + (is_excluded(values.low) ? 1 : 0),
          values.high - (is_excluded(values.high) ? 1 : 0)};
}

}  // namespace

Interval Intervals::value(Operand operand) const {
  if (!operand.is_variable) return Interval::just(as_signed(operand.value));
  const auto found = values_.find(operand.value);
  return found == values_.end() ? unsigned_words : found->second;
}

bool Intervals::includes(const Intervals& other) const {
  if (is_empty_ || other.is_empty_) return other.is_empty_;
  // An equation from the history would be a fact that the other state might not share.
  if (!history_.empty()) return false;
  return std::ranges::all_of(values_, [&](const auto& mine) {
    return width(mine.second) == width(unsigned_words) ||
           shift_into(other.value(Operand::of(mine.first)), mine.second).has_value();
  });
}

Intervals Intervals::join(const Intervals& other, const BlockSurvey& /*at*/) const {
  if (is_empty_ || other.is_empty_) return is_empty_ ? other : *this;
  Intervals result = *this;
  result.history_.clear();
  for (auto& [variable, values] : result.values_)
    values = in_a_window(inference::join(values, other.value(Operand::of(variable))));
  return result;
}

Intervals Intervals::widen(const Intervals& next, const BlockSurvey& at, Widening stage) const {
  Intervals result = join(next, at);
  if (is_empty_) return result;
  for (auto& [variable, values] : result.values_) {
    const Interval old = value(Operand::of(variable));
    // The limit for sign * variable, from each goal with its other variables at their laxest.
    const auto limit_for = [&, widened = variable](Number sign, Number reached) {
      Thresholds thresholds;
      for (const Number limit : {-signed_words.low, Number{0}})
        if (sign < 0) thresholds.add(limit, true);
      for (const Number limit : {signed_words.high, unsigned_words.high})
        if (sign > 0) thresholds.add(limit, true);
      for (const Goal& goal : at.goals) {
        if (goal.form.coefficient(widened) == 0) continue;
        for (Linear limit : limits_for(goal)) {
          const Number factor = sign * limit.coefficient(widened);
          limit.substitute(widened, 0);
          const Interval rest = next.range(limit);
          if (factor > 0 && rest.is_finite())
            thresholds.add(floor_divide(-rest.low, factor), false);
        }
      }
      return thresholds.above(reached, stage);
    };
    values = in_a_window({values.low < old.low ? -limit_for(-1, -values.low) : values.low,
                          values.high > old.high ? limit_for(1, values.high) : values.high});
  }
  return result;
}

Intervals Intervals::narrow(const Intervals& next) const {
  if (is_empty_) return *this;
  Intervals result = next;
  result.history_.clear();
  for (const auto& [variable, values] : values_) result.refine(Operand::of(variable), values, 0);
  return result;
}

void Intervals::run(const Choose& choose) {
  is_empty_ = is_empty_ || choose.range.is_empty();
  values_[choose.target] = in_a_window(choose.range);
  std::erase_if(history_, [&](const Compute& step) {
    return step.target == choose.target || mentions(step, choose.target);
  });
}

void Intervals::run(const Copy& copy) {
  run(Compute{copy.target, Opcode::addw, copy.source, Operand::number(0)});
}

void Intervals::run(const Compute& compute) {
  run(Choose{compute.target, forward(compute.opcode, value(compute.left), value(compute.right))});
  if (mentions(compute, compute.target)) return;
  if (history_.size() == max_history) history_.erase(history_.begin());
  history_.push_back(compute);
}

void Intervals::keep_only(const VariableSet& variables) {
  std::erase_if(values_, [&](const auto& entry) { return !variables.contains(entry.first); });
  history_.clear();
}

void Intervals::refine(Operand operand, Interval allowed, std::size_t history_end) {
  if (is_empty_) return;
  const Interval old = value(operand);
  Interval refined = restrict_words(old, allowed);
  is_empty_ = refined.is_empty();
  if (is_empty_ || !operand.is_variable) return;
  // The words may lie closer together in the other window.
  if (const Interval other = restrict_words(allowed, old);
      other.is_finite() && width(in_a_window(other)) < width(refined))
    refined = in_a_window(other);
  if (refined == old) return;
  values_[operand.value] = refined;
  for (std::size_t i = 0; i < history_end; ++i) {
    const auto [target, opcode, left, right] = history_[i];
    if (target != operand.value) continue;
    const auto [left_allowed, right_allowed] = backward(opcode, value(left), value(right), refined);
    refine(left, left_allowed, i);
    refine(right, right_allowed, i);
  }
}

void Intervals::assume(const Guard& guard) {
  const Interval window = guard.is_signed() ? signed_words : unsigned_words;
  const Interval left = value(guard.left);
  const Interval right = value(guard.right);
  const Interval a = reading(left, window);
  const Interval b = reading(right, window);
  const auto allow = [&](Interval for_left, Interval for_right) {
    refine(guard.left, for_left, history_.size());
    refine(guard.right, for_right, history_.size());
  };
  switch (guard.test) {
    case Guard::equal: return allow(right, left);
    case Guard::unequal: return allow(without(left, right), without(right, left));
    case Guard::above:
    case Guard::greater: return allow({b.low + 1, window.high}, {window.low, a.high - 1});
    default: return allow({window.low, b.high}, {a.low, window.high});
  }
}

Interval Intervals::evaluate(const Formula& expression) const {
  const auto operand = [&](std::size_t i) { return evaluate(expression.operands[i]); };
  switch (expression.kind) {
    case Formula::number: return Interval::enclosing(expression.value, expression.value);
    case Formula::slot:
      return reading(value(Operand::of(static_cast<Variable>(expression.value))), unsigned_words);
    case Formula::extended:
      if (!is_signed_slot(expression)) return {};
      return reading(value(Operand::of(static_cast<Variable>(expression.operands[0].value))),
                     signed_words);
    case Formula::element: return scalar_range(expression.value, false);
    case Formula::plus: return operand(0) + operand(1);
    case Formula::minus: return operand(0) - operand(1);
    case Formula::times: return operand(0) * operand(1);
    case Formula::quotient: return operand(1).low > 0 ? operand(0) / operand(1) : Interval{};
    case Formula::remainder: return operand(1).low > 0 ? Interval{0, operand(1).high} : Interval{};
    default: return {};
  }
}

void Intervals::refine(const Formula& expression, Interval allowed) {
  if (is_empty_) return;
  allowed = meet(allowed, evaluate(expression));
  is_empty_ = allowed.is_empty();
  const std::vector<Formula>& parts = expression.operands;
  if (expression.kind == Formula::slot || is_signed_slot(expression)) {
    const Number slot = parts.empty() ? expression.value : parts[0].value;
    refine(Operand::of(static_cast<Variable>(slot)), allowed, history_.size());
  } else if (expression.kind == Formula::plus || expression.kind == Formula::minus) {
    const Interval left = evaluate(parts[0]);
    const Interval right = evaluate(parts[1]);
    const bool adds = expression.kind == Formula::plus;
    refine(parts[0], adds ? allowed - right : allowed + right);
    refine(parts[1], adds ? allowed - left : left - allowed);
  } else if (expression.kind == Formula::times) {
    for (std::size_t i = 0; i < 2; ++i)
      if (const Interval factor = evaluate(parts[i]); factor.low > 0)
        refine(parts[1 - i], meet(allowed / factor, {-(-allowed / factor).high, infinity}));
  }
}

void Intervals::assume_nonpositive(const Formula& expression) {
  refine(expression, {-infinity, 0});
}

Interval Intervals::range(const Linear& form) const {
  return box_range(form, [this](Variable variable) {
    const auto found = values_.find(variable);
    return found == values_.end() ? Interval{} : found->second;
  });
}

bool Intervals::entails(const Fact& fact) const {
  const Interval values = range(fact.claim.form);
  return is_empty_ || (values.high <= 0 && (!fact.claim.is_equality || values.low >= 0));
}

// tr([n, m], x) is n <= x and x <= m, and the empty state is false.
std::vector<Fact> Intervals::facts(const VariableSet& /*avoided*/) const {
  if (is_empty_) return {{{1}}};
  std::vector<Fact> found;
  for (const auto& [variable, values] : values_) {
    const Linear x = Linear::of(variable);
    found.push_back({{x - values.high, values.is_single()}});
    if (!values.is_single()) found.push_back({{values.low - x}});
  }
  return found;
}

std::vector<Variable> Intervals::variables() const {
  std::vector<Variable> listed;
  for (const auto& entry : values_) listed.push_back(entry.first);
  return listed;
}

}  // namespace fpcc::inference
