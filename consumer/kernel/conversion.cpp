// Decides whether two values of one type are equal by computation. Nothing is remembered between
// comparisons, and no hash takes part.
#include "consumer/kernel/evaluator.hpp"

namespace fpcc::kernel {
namespace {

// Zero unless a definition is at the head.
std::size_t unfolding_order(Value* value) {
  const Constant* constant = constant_of(value);
  return constant != nullptr && constant->role == Constant::definition ? constant->order : 0;
}

}  // namespace

bool Evaluator::convertible(Value* a, Value* b) {
  const Budget::Nesting nesting(budget_);
  while (a != b) {
    // Comparing arguments before unfolding keeps `step w s t` from being run on both sides.
    if (as_neutral(a) != nullptr && as_neutral(b) != nullptr &&
        same_spine(*as_neutral(a), *as_neutral(b)))
      return true;
    const std::size_t order_a = unfolding_order(a);
    const std::size_t order_b = unfolding_order(b);
    if (order_a == 0 && order_b == 0) return same_shape(a, b);
    if (order_a >= order_b) a = unfold(a);
    if (order_b >= order_a) b = unfold(b);
  }
  return true;
}

bool Evaluator::same_spine(const Neutral& a, const Neutral& b) {
  if (a.constant != b.constant || a.unknown != b.unknown) return false;
  budget_.spend(a.arguments.size());
  return std::ranges::equal(a.arguments, b.arguments, [this](Thunk* x, Thunk* y) {
    return x == y || convertible(force(x), force(y));
  });
}

bool Evaluator::same_shape(Value* a, Value* b) {
  if (a->kind == Value::number && b->kind == Value::number)
    return mpz_cmp(static_cast<Number*>(a)->value, static_cast<Number*>(b)->value) == 0;
  if (as_closure(a, Term::sort) != nullptr && as_closure(b, Term::sort) != nullptr)
    return as_closure(a, Term::sort)->term->index == as_closure(b, Term::sort)->term->index;
  // f = g if f x = g x for a new x.
  if (as_closure(a, Term::lambda) != nullptr || as_closure(b, Term::lambda) != nullptr) {
    Thunk* x = unknown();
    return convertible(apply(a, {&x, 1}), apply(b, {&x, 1}));
  }
  const Closure* pi_a = as_closure(a, Term::pi);
  const Closure* pi_b = as_closure(b, Term::pi);
  if (pi_a == nullptr || pi_b == nullptr) return false;
  Thunk* x = unknown();
  return convertible(domain(pi_a), domain(pi_b)) &&
         convertible(codomain(pi_a, x), codomain(pi_b, x));
}

}  // namespace fpcc::kernel
