// Conditions have three values here. A doubt on one side of a connective is harmless when the other
// side decides it, so that `n == 0 || p[0] == 1` holds of an empty buffer.
#include "consumer/boundary/evaluator.hpp"

#include <algorithm>

namespace fpcc {
namespace {

Truth truth(bool fact) { return fact ? Truth::yes : Truth::no; }

bool has_kind(const Formula& formula, Formula::Kind kind) {
  return formula.kind == kind || std::ranges::any_of(formula.operands, [&](const Formula& part) {
           return has_kind(part, kind);
         });
}

bool declares(const std::vector<Parameter>& parameters, std::int64_t reg) {
  return std::ranges::any_of(parameters, [&](const Parameter& p) { return p.reg == reg; });
}

bool scalars_in_range(const std::vector<Parameter>& parameters, const Registers& registers) {
  return std::ranges::all_of(parameters, [&](const Parameter& parameter) {
    if (parameter.kind != Parameter::scalar) return true;
    const ScalarRange range(parameter);
    return range.contains(range.number_in(registers.at(parameter.reg)));
  });
}

}  // namespace

ScalarRange::ScalarRange(const Parameter& scalar) {
  const std::int64_t count = std::int64_t{1} << 8 * scalar.size;
  low = scalar.is_signed ? -count / 2 : 0;
  high = low + count - 1;
}

Evaluator::Evaluator(const Signature& signature, const Registers& at_call,
                     const GuestMemory& memory, std::uint64_t budget)
    : signature_(&signature), memory_(&memory), budget_(budget), at_call_(at_call) {
  std::fill_n(spans_.begin(), signature.parameters.size(), Span{0, 0, false});
}

bool Evaluator::measure_buffers() {
  // A length may be read from a buffer whose own length is plain, or from an earlier one.
  for (const bool is_late : {false, true}) {
    for (std::size_t i = 0; i < signature_->parameters.size(); ++i) {
      const Parameter& buffer = signature_->parameters[i];
      if (buffer.kind != Parameter::buffer || has_kind(buffer.detail, Formula::element) != is_late)
        continue;
      const Number length = value(buffer.detail);
      if (!length) return false;
      // Beyond this, the end of a span compares with every address just as the exact one does.
      constexpr Integer far = Integer{1} << 40;
      const Integer size = std::clamp(buffer.size * std::clamp(*length, -far, far), -far, far);
      const std::int64_t low = at_call_.at(buffer.reg);
      spans_[i] = {low, low + static_cast<std::int64_t>(size), buffer.is_writable};
    }
  }
  return true;
}

void Evaluator::remember_buffers() {
  if (!has_kind(signature_->postcondition, Formula::earlier)) return;
  remembered_.clear();
  for (const Span& span : spans()) {
    std::vector<std::uint8_t>& bytes = remembered_.emplace_back();
    if (span.is_writable && span.size() > 0 && memory_->mapped().covers(span.address(), span.end()))
      bytes.assign(memory_->at(span.address()), memory_->at(span.address()) + span.size());
  }
}

Truth Evaluator::called() {
  return scalars_in_range(signature_->parameters, at_call_) ? precondition() : Truth::no;
}

Truth Evaluator::returned(const Registers& at_return) {
  if (!scalars_in_range(signature_->results, at_return)) return Truth::no;
  at_return_ = &at_return;
  const Truth verdict = holds(signature_->postcondition);
  at_return_ = nullptr;
  return verdict;
}

std::nullopt_t Evaluator::in_doubt(const char* cause) {
  doubt_ = cause;
  return std::nullopt;
}

bool Evaluator::spend(std::size_t operations) {
  if (budget_ < operations) {
    budget_ = 0;
    in_doubt("it takes more operations than the evaluation limit");
    return false;
  }
  budget_ -= operations;
  return true;
}

Truth Evaluator::holds(const Formula& condition) {
  if (!spend()) return Truth::doubt;
  switch (condition.kind) {
    case Formula::always: return Truth::yes;
    case Formula::at_most:
    case Formula::same: {
      const Number left = value(condition.operands[0]);
      const Number right = value(condition.operands[1]);
      if (!left || !right) return Truth::doubt;
      return truth(condition.kind == Formula::same ? *left == *right : *left <= *right);
    }
    case Formula::conjunction:
    case Formula::disjunction: {
      const Truth decisive = truth(condition.kind == Formula::disjunction);
      const Truth left = holds(condition.operands[0]);
      if (left == decisive) return left;
      const Truth right = holds(condition.operands[1]);
      return right == decisive || left != Truth::doubt ? right : left;
    }
    case Formula::negation: {
      const Truth denied = holds(condition.operands[0]);
      return denied == Truth::doubt ? denied : truth(denied == Truth::no);
    }
    case Formula::every:
    case Formula::some_of: return holds_quantified(condition);
    default: in_doubt("it is not a condition"); return Truth::doubt;
  }
}

Truth Evaluator::holds_quantified(const Formula& condition) {
  const Number low = value(condition.operands[0]);
  const Number high = value(condition.operands[1]);
  if (!low || !high) return Truth::doubt;
  const Truth if_empty = truth(condition.kind == Formula::every);
  Truth verdict = if_empty;
  bound_.emplace_back(condition.value, *low);
  for (; verdict == if_empty && bound_.back().second < *high; ++bound_.back().second)
    verdict = holds(condition.operands[2]);
  bound_.pop_back();
  return verdict;
}

Evaluator::Number Evaluator::value(const Formula& expression, const Context& context) {
  if (!spend()) return std::nullopt;
  if (expression.kind == Formula::number) return expression.value;
  if (expression.kind == Formula::slot) return slot(expression.value, context);
  if (expression.kind > Formula::remainder) return value_in_context(expression, context);
  const Number first = value(expression.operands[0], context);
  if (!first) return first;
  if (expression.kind == Formula::element)
    return element(*first, expression.value, context.is_earlier);
  if (expression.kind == Formula::extended) {
    if (*first < expression.value) return first;
    return arithmetic(Formula::minus, *first, 2 * Integer{expression.value});
  }
  const Number second = value(expression.operands[1], context);
  return second ? arithmetic(expression.kind, *first, *second) : second;
}

Evaluator::Number Evaluator::value_in_context(const Formula& expression, Context context) {
  const std::vector<Formula>& parts = expression.operands;
  switch (expression.kind) {
    case Formula::choice: {
      const Number left = value(parts[0], context);
      const Number right = left ? value(parts[1], context) : left;
      return right ? value(parts[*left <= *right ? 2 : 3], context) : right;
    }
    case Formula::earlier: context.is_earlier = true; return value(parts[0], context);
    case Formula::push: {
      Arguments pushed = context.pushed ? *context.pushed : Arguments();
      context.pushed = nullptr;
      const Number argument = value(parts[0], context);
      if (!argument || !spend(pushed.size())) return std::nullopt;
      pushed.insert(pushed.begin(), *argument);
      context.pushed = &pushed;
      return value(parts[1], context);
    }
    case Formula::invoke: return invoke(expression, context);
    case Formula::again: return again(context);
    default: return in_doubt("it is not an expression");
  }
}

Evaluator::Number Evaluator::slot(std::int64_t index, const Context& context) {
  if (context.slots != nullptr) {
    const auto position = static_cast<std::size_t>(std::max<std::int64_t>(index, 0));
    return position < context.slots->size() ? (*context.slots)[position] : 0;
  }
  for (auto bound = bound_.rbegin(); bound != bound_.rend(); ++bound)
    if (bound->first == index) return bound->second;
  if (declares(signature_->parameters, index)) return at_call_.at(static_cast<Word>(index));
  if (at_return_ != nullptr && index >= result_slots &&
      declares(signature_->results, index - result_slots))
    return at_return_->at(static_cast<Word>(index - result_slots));
  return in_doubt("it names a register that the signature does not declare");
}

Evaluator::Number Evaluator::element(Integer address, std::int64_t width, bool is_earlier) {
  const bool is_declared =
      width >= 1 && width <= 4 && std::ranges::any_of(spans(), [&](const Span& span) {
        return span.low <= address && address <= span.high - width;
      });
  const auto at = static_cast<std::uint64_t>(address);
  if (!is_declared || !memory_->mapped().covers(at, at + static_cast<unsigned>(width)))
    return in_doubt("it reads outside the declared buffers");
  if (!is_earlier || at_return_ == nullptr) return memory_->read(at, static_cast<unsigned>(width));
  // Buffers may overlap, so each byte is looked for among those that could have changed.
  Integer sum = 0;
  for (std::uint64_t byte = at + static_cast<unsigned>(width); byte-- > at;) {
    Word held = memory_->read(byte, 1);
    for (std::size_t i = 0; i < spans().size(); ++i) {
      const std::uint64_t offset = byte - spans_[i].address();
      if (!spans_[i].is_writable || offset >= spans_[i].size()) continue;
      if (remembered_.empty() || remembered_[i].empty())
        return in_doubt("the buffers as they were at the call were not kept");
      held = remembered_[i][offset];
    }
    sum = sum * 256 + held;
  }
  return sum;
}

Evaluator::Number Evaluator::arithmetic(Formula::Kind kind, Integer left, Integer right) {
  if (kind == Formula::quotient || kind == Formula::remainder) {
    // The logic divides as Coq does: it rounds down, and x / 0 is 0.
    if (right == 0) return kind == Formula::quotient ? 0 : left;
    if (right == -1) return kind == Formula::quotient ? arithmetic(Formula::minus, 0, left) : 0;
    const bool is_rounded_up = left % right != 0 && (left < 0) != (right < 0);
    if (kind == Formula::quotient) return left / right - (is_rounded_up ? 1 : 0);
    return left % right + (is_rounded_up ? right : 0);
  }
  Integer result = 0;
  const bool overflows = kind == Formula::plus    ? __builtin_add_overflow(left, right, &result)
                         : kind == Formula::minus ? __builtin_sub_overflow(left, right, &result)
                                                  : __builtin_mul_overflow(left, right, &result);
  if (overflows) return in_doubt("it needs numbers of more than 128 bits");
  return result;
}

}  // namespace fpcc
