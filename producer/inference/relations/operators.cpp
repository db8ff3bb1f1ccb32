// The machine's operators and tests on linear forms of symbols.
#include <bit>
#include <cstdlib>

#include "producer/inference/formulas.hpp"
#include "producer/inference/relations/relations.hpp"

namespace fpcc::inference {
namespace {

// A value beyond these limits is replaced by a symbol of its own.
constexpr Number max_factor = Number{1} << 24;
constexpr Number max_constant = Number{1} << 35;
constexpr std::size_t max_terms = 8;

bool is_power_of_two(Number n) {
  return n > 0 && std::has_single_bit(static_cast<std::uint64_t>(n));
}

Number unsigned_constant(const Linear& form) { return static_cast<Word>(form.constant()); }

// The greatest power of two that divides every value of a form, up to 2^32.
Number alignment(const Linear& form) {
  const Number bits = form.content() | form.constant() | word_modulus;
  return bits & -bits;
}

// The k for which `form - k * base` is a constant, or 0.
Number ratio(const Linear& form, const Linear& base) {
  if (base.is_constant()) return 0;
  const auto [symbol, coefficient] = base.terms().front();
  const Number factor = form.coefficient(symbol) / coefficient;
  return (form - factor * base).is_constant() ? factor : 0;
}

}  // namespace

Linear Relations::value(Operand operand) {
  if (!operand.is_variable) return as_signed(operand.value);
  if (find(operand.value) == nullptr) bind(operand.value, fresh(unsigned_words));
  return *find(operand.value);
}

Linear Relations::read(Operand operand, Interval window) {
  Linear form = value(operand);
  if (window.contains(polyhedron_.box(form))) return form;
  const Interval values = values_of(form);
  if (const auto shift = shift_into(values, window)) return form + *shift;
  for (const auto& [kind, left, right, result] : definitions_)
    if (kind == Definition::reading && left == form && right == window.low) return result;

  Linear result = fresh(window);
  definitions_.push_back({Definition::reading, form, window.low, result});
  if (values.low >= window.low) record(result - form);
  if (values.high <= window.high) record(form - result);
  // The reading makes the better representative, unless the old one is known to be in a window.
  if (!values.is_finite() || values.high - values.low >= word_modulus - 1 ||
      !(unsigned_words.contains(values) || signed_words.contains(values)))
    for (Binding& binding : values_)
      if (binding.value == form) binding.value = result;
  return result;
}

Linear Relations::divide(const Linear& dividend, Number divisor) {
  if (dividend.content() % divisor == 0) return std::move(Linear(dividend).divide(divisor));
  for (const auto& [kind, left, right, result] : definitions_)
    if (kind == Definition::quotient && left == dividend && right == divisor) return result;
  Linear quotient = fresh(values_of(dividend) / Interval::just(divisor));
  if (quotient.is_constant() || divisor > max_factor) return quotient;
  definitions_.push_back({Definition::quotient, dividend, divisor, quotient});
  record(divisor * quotient - dividend);
  record(dividend - divisor * quotient - (divisor - 1));
  return quotient;
}

Linear Relations::multiply(const Linear& left, const Linear& right) {
  if (left.is_constant()) return left.constant() * right;
  if (right.is_constant()) return right.constant() * left;
  for (const Definition& known : definitions_) {
    if (known.kind != Definition::product) continue;
    for (const auto& [a, b] : {std::pair(&left, &right), std::pair(&right, &left)}) {
      const Number k = ratio(*a, known.left);
      const Number l = ratio(*b, known.right);
      if (k == 0 || l == 0) continue;
      // (k * x + c) * (l * y + d), where x * y is known.
      const Number c = (*a - k * known.left).constant();
      const Number d = (*b - l * known.right).constant();
      return k * (l * known.result + d * known.left) + c * (l * known.right + d);
    }
  }
  const Linear a = std::move((left - left.constant()).divide(left.content()));
  const Linear b = std::move((right - right.constant()).divide(right.content()));
  definitions_.push_back({Definition::product, a, b, fresh(values_of(a) * values_of(b))});
  has_news_ = true;
  return multiply(left, right);
}

// A result of which only the interval is known.
Linear Relations::estimate(Opcode opcode, const Linear& left, const Linear& right) {
  return fresh(forward(opcode, values_of(left), values_of(right)));
}

Linear Relations::division(Opcode opcode, Operand left, Operand right) {
  const bool is_signed = opcode == Opcode::divs || opcode == Opcode::rems;
  const bool wants_quotient = opcode == Opcode::divs || opcode == Opcode::divu;
  const Linear a = read(left, is_signed ? signed_words : unsigned_words);
  const Linear b = read(right, is_signed ? signed_words : unsigned_words);
  const bool is_small_constant = b.is_constant() && 0 < b.constant() && b.constant() <= max_factor;
  if (is_signed && !(is_certain({-a}) && is_certain({-b}))) {
    if (!is_small_constant) return estimate(opcode, a, b);
    const Linear quotient = estimate(Opcode::divs, a, b);
    const Linear remainder = a - b.constant() * quotient;
    confine(remainder, {1 - b.constant(), b.constant() - 1});
    implications_.push_back({{-a}, -remainder});
    implications_.push_back({{a}, remainder});
    return wants_quotient ? quotient : remainder;
  }
  if (is_small_constant) {
    const Linear quotient = divide(a, b.constant());
    return wants_quotient ? quotient : a - b.constant() * quotient;
  }
  constrain(1 - b);
  Linear result = estimate(wants_quotient ? Opcode::divu : Opcode::remu, a, b);
  if (result.is_constant()) return result;
  constrain(result - a);
  if (!wants_quotient) constrain(result + 1 - b);
  return result;
}

Linear Relations::conjunction(const Linear& left, const Linear& right) {
  if (left.is_constant()) return conjunction(right, left);
  Number step = 1;
  if (right.is_constant()) {
    const Number mask = unsigned_constant(right);
    step = alignment(mask);
    if (is_power_of_two(mask + 1) && mask < max_factor)
      return left - (mask + 1) * divide(left, mask + 1);
    if (mask + step == word_modulus && step <= max_factor) return step * divide(left, step);
    if (step > max_factor) step = 1;
  }
  const Interval a = values_of(left);
  const Interval b = values_of(right);
  const Interval values = reading(forward(Opcode::bit_and, a, b), unsigned_words);
  Linear result = step * fresh(values / Interval::just(step));
  if (a.low >= 0) record(result - left);
  if (b.low >= 0) record(result - right);
  if (Interval{0, 1}.contains(inference::join(a, b))) record(left + right - 1 - result);
  return result;
}

// Inclusive or exclusive.
Linear Relations::disjunction(Opcode opcode, const Linear& left, const Linear& right) {
  if (left.is_constant()) return disjunction(opcode, right, left);
  const Interval a = values_of(left);
  const Interval b = values_of(right);
  if (Interval{0, alignment(left) - 1}.contains(b) || Interval{0, alignment(right) - 1}.contains(a))
    return left + right;
  if (const Number mask = unsigned_constant(right);
      right.is_constant() && is_power_of_two(mask + 1)) {
    if (opcode == Opcode::bit_xor && mask == unsigned_words.high) return -1 - left;
    if (opcode == Opcode::bit_xor && Interval{0, mask}.contains(a)) return mask - left;
    if (opcode == Opcode::bit_or && mask < max_factor)
      return (mask + 1) * divide(left, mask + 1) + mask;
  }
  Linear result = fresh(forward(opcode, a, b));
  if (opcode == Opcode::bit_or && Interval{0, signed_words.high}.contains(inference::join(a, b))) {
    record(left - result);
    record(right - result);
    record(result - left - right);
  }
  return result;
}

Linear Relations::result_of(const Compute& compute) {
  const auto& [target, opcode, left, right] = compute;
  const Linear a = value(left);
  const Linear b = value(right);
  if (a.is_constant() && b.is_constant()) return estimate(opcode, a, b);
  const auto is_huge = [](const Linear& factor) {
    return factor.is_constant() && std::abs(factor.constant()) > max_factor;
  };
  const auto checked = [&, op = opcode, first = left, second = right](Interval window) {
    const Linear x = read(first, window);
    const Linear y = read(second, window);
    const bool multiplies = op == Opcode::mul || op == Opcode::muls;
    if (multiplies && (is_huge(x) || is_huge(y))) return estimate(op, x, y);
    Linear exact = multiplies                                ? multiply(x, y)
                   : op == Opcode::add || op == Opcode::adds ? x + y
                                                             : x - y;
    confine(exact, window);
    return exact;
  };
  const Number power = Number{1} << (unsigned_constant(b) % 32);
  switch (opcode) {
    case Opcode::add:
    case Opcode::sub:
    case Opcode::mul: return checked(unsigned_words);
    case Opcode::adds:
    case Opcode::subs:
    case Opcode::muls: return checked(signed_words);
    case Opcode::addw: return a + b;
    case Opcode::subw: return a - b;
    case Opcode::mulw: return is_huge(a) || is_huge(b) ? estimate(opcode, a, b) : multiply(a, b);
    case Opcode::divu:
    case Opcode::remu:
    case Opcode::divs:
    case Opcode::rems: return division(opcode, left, right);
    case Opcode::bit_and: return conjunction(a, b);
    case Opcode::bit_or:
    case Opcode::bit_xor: return disjunction(opcode, a, b);
    case Opcode::shl:
      return b.is_constant() && power <= max_factor ? power * a : estimate(opcode, a, b);
    case Opcode::sar:
      return b.is_constant() ? divide(read(left, signed_words), power) : estimate(opcode, a, b);
    case Opcode::shr: {
      const Linear shifted = read(left, unsigned_words);
      if (b.is_constant()) return divide(shifted, power);
      Linear result = estimate(opcode, shifted, b);
      record(result - shifted);
      return result;
    }
    default: return estimate(opcode, a, b);
  }
}

void Relations::run(const Compute& compute) {
  Linear result = result_of(compute);
  if (result.is_constant()) {
    result = as_signed(result.constant());
  } else if (result.terms().size() > max_terms || result.largest_coefficient() > max_factor ||
             std::abs(result.constant()) > max_constant) {
    const Interval values = values_of(result);
    result = fresh(signed_words.contains(values) ? values : reading(values, unsigned_words));
  }
  bind(compute.target, std::move(result));
  tidy();
}

void Relations::run(const Choose& choose) {
  bind(choose.target, fresh(choose.range));
  tidy();
}

void Relations::run(const Copy& copy) { bind(copy.target, value(copy.source)); }

void Relations::assume_equality(const Guard& guard) {
  Linear difference = value(guard.left) - value(guard.right);
  Interval values = values_of(difference);
  Interval zeros = restrict_words(values, Interval::just(0));
  if (!zeros.is_empty() && !zeros.is_single()) {
    difference = read(guard.left, unsigned_words) - read(guard.right, unsigned_words);
    values = values_of(difference);
    zeros = meet(values, Interval::just(0));
  }
  if (zeros.is_empty())
    is_empty_ = is_empty_ || guard.test == Guard::equal;
  else if (guard.test == Guard::equal)
    constrain(Atom{difference - zeros.low, true});
  else if (values.low == zeros.low)
    constrain(zeros.low + 1 - difference);
  else if (values.high == zeros.low)
    constrain(difference + 1 - zeros.low);
}

void Relations::assume(const Guard& guard) {
  if (guard.is_equality()) {
    assume_equality(guard);
  } else {
    const Interval window = guard.is_signed() ? signed_words : unsigned_words;
    Linear excess = read(guard.left, window);
    excess.add(read(guard.right, window), -1);
    constrain(guard.test == Guard::above || guard.test == Guard::greater ? 1 - excess : excess);
  }
  tidy();
}

Linear Relations::evaluate(const Formula& expression) {
  const auto slot = [](const Formula& word) {
    return Operand::of(static_cast<Variable>(word.value));
  };
  if (expression.kind == Formula::number) return exact(expression.value);
  if (expression.kind == Formula::slot) return read(slot(expression), unsigned_words);
  if (is_signed_slot(expression)) return read(slot(expression.operands[0]), signed_words);
  if (expression.kind == Formula::element) return fresh(scalar_range(expression.value, false));
  if (expression.operands.size() != 2) return fresh({});
  const Linear a = evaluate(expression.operands[0]);
  const Linear b = evaluate(expression.operands[1]);
  const bool divides = b.is_constant() && 0 < b.constant() && b.constant() <= max_factor;
  switch (expression.kind) {
    case Formula::plus: return a + b;
    case Formula::minus: return a - b;
    case Formula::times: return multiply(a, b);
    case Formula::quotient: return divides ? divide(a, b.constant()) : fresh({});
    case Formula::remainder:
      return divides ? a - b.constant() * divide(a, b.constant()) : fresh({});
    default: return fresh({});
  }
}

void Relations::assume_nonpositive(const Formula& expression) {
  constrain(evaluate(expression));
  tidy();
}

// A product's variable is up to date only just after this.
void Relations::bind_products() {
  const bool was_joined = is_joined_;
  for (const auto& [variable, left, right] : context_->products) {
    if (find(left) != nullptr && find(right) != nullptr)
      bind(variable, multiply(*find(left), *find(right)));
    else
      std::erase_if(values_, [stale = variable](const Binding& b) { return b.variable == stale; });
  }
  settle();
  is_joined_ = was_joined;
}

}  // namespace fpcc::inference
