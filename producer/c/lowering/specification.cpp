// Translates ACSL. Division rounds toward zero there, and down in formulas.
#include "producer/c/lowering/specification.hpp"

#include <algorithm>
#include <bit>

namespace fpcc::c {
namespace {

constexpr std::size_t max_cases = 64;

Formula negative(Formula n) { return minus(number(0), std::move(n)); }

}  // namespace

Formula scalar_formula(const Type& type, Formula low, Formula high) {
  if (!type.is_wide()) return type.is_signed ? extended(std::move(low), 4) : low;
  return plus(std::move(low),
              times(number(inference::word_modulus),
                    type.is_signed ? extended(std::move(high), 4) : std::move(high)));
}

Formula Specification::expression(const Term& term) const {
  Specification exact = *this;
  exact.keeps_choices_ = true;
  return exact.cases(term).front().value;
}

// Where there can be no cases, a division is taken to have a dividend that is not negative.
Formula Specification::single(const Term& term) const {
  const std::function<void(const Term&)> refuse_choices = [&](const Term& part) {
    if (part.kind == Term::choice)
      sources_.fail(part.location, "a condition inside an address or a range is not supported");
    for (const Term& operand : part.operands) refuse_choices(operand);
  };
  refuse_choices(term);
  return cases(term).front().value;
}

bool Specification::is_natural(const Formula& expression) const {
  if (expression.kind == Formula::number) return expression.value >= 0;
  if (expression.kind == Formula::slot)
    return expression.value < first_bound || naturals_.contains(expression.value);
  if (expression.kind == Formula::element) return true;
  if (expression.kind >= Formula::push) return false;
  return expression.kind != Formula::minus && expression.kind != Formula::extended &&
         std::ranges::all_of(expression.operands,
                             [&](const Formula& part) { return is_natural(part); });
}

// Divides the magnitudes. A remainder has the sign of the dividend.
Specification::Cases Specification::division(const Term& term, const Formula& left,
                                             const Formula& right) const {
  if (normalised(right) == number(0)) sources_.fail(term.location, "this divides by zero");
  const bool is_quotient = term.op == Operator::divide;
  const auto by_sign = [&](const Formula& n, const std::function<Cases(Formula, bool)>& given) {
    const Formula is_plain = is_natural(n) ? always() : normalised(at_most(number(0), n));
    if (is_plain == always()) return given(n, false);
    if (is_plain == never()) return given(negative(n), true);
    Cases found = given(n, false);
    const Cases others = given(negative(n), true);
    if (keeps_choices_)
      return Cases{
          {always(),
           normalised({Formula::choice, 0, {number(0), n, found[0].value, others[0].value}})}};
    for (Case& each : found) each.when = both(is_plain, each.when);
    for (const Case& each : others)
      found.push_back({both(normalised(negation(is_plain)), each.when), each.value});
    return found;
  };
  return by_sign(right, [&](const Formula& divisor, bool is_divisor_negative) {
    return by_sign(left, [&](const Formula& dividend, bool is_negative) {
      const Formula size =
          combined(is_quotient ? Formula::quotient : Formula::remainder, dividend, divisor);
      const bool turns = is_negative != (is_quotient && is_divisor_negative);
      return Cases{{always(), normalised(turns ? negative(size) : size)}};
    });
  });
}

Specification::Cases Specification::operation(const Term& term, const Formula& left,
                                              const Formula& right) const {
  const auto just = [](const Formula& value) { return Cases{{always(), normalised(value)}}; };
  const auto needing_constant = [&](bool is_fit, const char* what) {
    if (right.kind != Formula::number || !is_fit)
      sources_.fail(term.location, std::string("in an annotation, this operator needs ") + what);
  };
  const Formula stride = number(is_pointer(term.operands[0]) ? term.operands[0].type->stride() : 1);
  switch (term.op) {
    case Operator::add: return just(plus(left, times(stride, right)));
    case Operator::subtract:
      return just(is_pointer(term.operands[1]) && stride != number(1)
                      ? combined(Formula::quotient, minus(left, right), stride)
                      : minus(left, times(stride, right)));
    case Operator::multiply: return just(times(left, right));
    case Operator::divide:
    case Operator::remainder: return division(term, left, right);
    case Operator::shift_left:
    case Operator::shift_right:
      needing_constant(right.value >= 0 && right.value <= 60, "a constant count from 0 to 60");
      return just(combined(term.op == Operator::shift_left ? Formula::times : Formula::quotient,
                           left, number(std::int64_t{1} << right.value)));
    case Operator::bit_and:
      needing_constant(right.value >= 0 && right.value < INT64_MAX &&
                           std::has_single_bit(static_cast<std::uint64_t>(right.value) + 1),
                       "a constant mask of the form 2^k - 1");
      return just(combined(Formula::remainder, left, number(right.value + 1)));
    default:
      needing_constant(left.kind == Formula::number, "constant operands");
      return just(number(term.op == Operator::bit_or ? left.value | right.value
                                                     : left.value ^ right.value));
  }
}

Specification::Cases Specification::cases(const Term& term) const {
  Cases found;
  const auto add = [&](Formula when, Formula value) {
    if (found.size() == max_cases)
      sources_.fail(term.location, "this term has too many cases; split the clause");
    found.push_back({std::move(when), std::move(value)});
  };
  switch (term.kind) {
    case Term::number: return {{always(), number(term.value)}};
    case Term::bound: return {{always(), bound_.at(static_cast<std::size_t>(term.value))}};
    case Term::at: return at(term.name).cases(term.operands[0]);
    case Term::call: return {{always(), called(term)}};
    case Term::let: return letting(term).cases(term.operands[1]);
    case Term::address: return {{always(), address(term.operands[0])}};
    case Term::named:
    case Term::result: {
      Term labelled = term;
      labelled.name = label_;
      if (std::optional<Formula> value = bindings_.value(labelled))
        return {{always(), std::move(*value)}};
    }
      [[fallthrough]];
    case Term::member:
    case Term::pointee: return {{always(), contents(term)}};
    case Term::convert:
      found = cases(term.operands[0]);
      if (term.type == nullptr || term.type->kind == Type::pointer || term.type->is_wide())
        return found;
      if (term.type->kind == Type::boolean) {
        for (Case& each : found)
          each.value =
              theory_.chosen(same(each.value, number(0)), number(0), number(1), term.location);
        return found;
      }
      for (Case& each : found) {
        each.value = combined(Formula::remainder, each.value,
                              number(std::int64_t{1} << 8 * term.type->size));
        each.value =
            normalised(term.type->is_signed ? extended(each.value, term.type->size) : each.value);
      }
      return found;
    case Term::choice: {
      const Formula test = condition(term.operands[0]);
      if (keeps_choices_)
        return {{always(), theory_.chosen(test, expression(term.operands[1]),
                                          expression(term.operands[2]), term.location)}};
      for (const Case& each : cases(term.operands[1])) add(both(test, each.when), each.value);
      for (const Case& each : cases(term.operands[2]))
        add(both(negation(test), each.when), each.value);
      return found;
    }
    case Term::binary: {
      const Cases rights = cases(term.operands[1]);
      for (const Case& left : cases(term.operands[0]))
        for (const Case& right : rights)
          for (const Case& each : operation(term, left.value, right.value))
            add(both(both(left.when, right.when), each.when), each.value);
      return found;
    }
    default:
      sources_.fail(
          term.location,
          "a range can stand only in `\\valid`, `\\valid_read`, `\\separated` and `assigns`");
  }
}

Formula Specification::comparison(const Term& term) const {
  Formula all = always();
  const Cases rights = cases(term.operands[1]);
  for (const auto& [when_left, a] : cases(term.operands[0])) {
    for (const auto& [when_right, b] : rights) {
      const std::array outcomes{less(a, b),    less(b, a), at_most(a, b),
                                at_most(b, a), same(a, b), negation(same(a, b))};
      const Formula& holds =
          outcomes.at(static_cast<std::size_t>(term.op) - static_cast<std::size_t>(Operator::less));
      all = both(std::move(all), either(negation(both(when_left, when_right)), holds));
    }
  }
  return all;
}

// The premises that only give the bounds are not repeated in the body.
Formula Specification::quantified(Formula::Kind kind, const Term& every) const {
  const Formula k = word(first_bound + quantifiers_);
  const Formula low = normalised(expression(every.operands[0]));
  const Formula high = normalised(expression(every.operands[1]));
  Specification inner = *this;
  inner.bound_.push_back(k);
  ++inner.quantifiers_;
  if (is_natural(low)) inner.naturals_.insert(k.value);
  const std::array bounds{normalised(at_most(low, k)), normalised(less(k, high))};
  const std::function<Formula(const Formula&)> pruned = [&](const Formula& claim) {
    if (claim.kind == Formula::conjunction)
      return both(pruned(claim.operands[0]), pruned(claim.operands[1]));
    if (claim.kind == Formula::disjunction)
      return either(pruned(claim.operands[0]), pruned(claim.operands[1]));
    if (claim.kind == Formula::negation) return negation(pruned(claim.operands[0]));
    if (claim.kind != Formula::at_most) return claim;
    if (std::ranges::count(bounds, normalised(claim)) > 0) return always();
    return std::ranges::count(bounds, normalised(negation(claim))) > 0 ? never() : claim;
  };
  const Term& body = every.operands[2];
  const Formula claim = kind == Formula::every     ? inner.condition(body)
                        : body.kind == Term::every ? inner.quantified(kind, body)
                                                   : negation(inner.condition(body));
  return {kind, k.value, {low, high, pruned(claim)}};
}

Formula Specification::condition(const Term& predicate) const {
  const auto part = [&](std::size_t i) { return condition(predicate.operands[i]); };
  switch (predicate.kind) {
    case Term::binary: return comparison(predicate);
    case Term::both: return both(part(0), part(1));
    case Term::either: return either(part(0), part(1));
    case Term::negation:
      if (predicate.operands[0].kind == Term::every)
        return quantified(Formula::some_of, predicate.operands[0]);
      return negation(part(0));
    case Term::choice: return both(either(negation(part(0)), part(1)), either(part(0), part(2)));
    case Term::every: return quantified(Formula::every, predicate);
    case Term::titled: return part(0);
    case Term::let: return letting(predicate).condition(predicate.operands[1]);
    case Term::at: return at(predicate.name).condition(predicate.operands[0]);
    case Term::call: return called(predicate);
    case Term::separated: {
      Formula apart = always();
      for (std::size_t i = 0; i < predicate.operands.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j)
          apart = both(std::move(apart),
                       are_apart(span(predicate.operands[i]), span(predicate.operands[j])));
      }
      return apart;
    }
    default:
      sources_.fail(predicate.location,
                    "`\\valid` can stand only by itself or joined with `&&`, and not under a "
                    "condition or in a behavior");
  }
}

}  // namespace fpcc::c
