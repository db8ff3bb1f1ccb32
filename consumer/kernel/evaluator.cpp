#include "consumer/kernel/evaluator.hpp"

namespace fpcc::kernel {
namespace {

std::size_t size_of(const Bindings* bindings) { return bindings == nullptr ? 0 : bindings->size; }

// Whether the term is `ifle A variable literal x y`.
bool is_table(const Term* term) {
  const Constant* head = head_of(term)->constant;
  return head != nullptr && head->role == Constant::ifle && head_of(term)->index == 0 &&
         term->parts.size() == 6 && term->parts[2]->kind == Term::variable &&
         term->parts[3]->kind == Term::integer;
}

}  // namespace

const Bindings* Evaluator::bind(const Bindings* rest, Thunk* top) {
  const Bindings* near = rest == nullptr ? nullptr : rest->jump;
  const bool merges =
      near != nullptr && rest->size - near->size == near->size - size_of(near->jump);
  return arena_.make(Bindings{top, rest, merges ? near->jump : rest, size_of(rest) + 1});
}

Thunk* Evaluator::lookup(const Bindings* bindings, std::size_t index) {
  require(index < size_of(bindings), "a variable is not bound");
  const std::size_t wanted = bindings->size - index;
  while (bindings->size != wanted)
    bindings = size_of(bindings->jump) >= wanted ? bindings->jump : bindings->rest;
  return bindings->top;
}

Thunk* Evaluator::delay(const Term* term, const Bindings* bindings) {
  if (term->kind == Term::variable) return lookup(bindings, term->index);
  return arena_.make(Thunk{term, bindings, nullptr});
}

Thunk* Evaluator::unknown() {
  Neutral* value = arena_.make(Neutral{{Value::neutral}, nullptr, nullptr, {}, nullptr});
  value->unknown = value;
  return ready(value);
}

Value* Evaluator::force(Thunk* thunk) {
  if (thunk->value == nullptr) thunk->value = evaluate(thunk->term, thunk->bindings);
  return thunk->value;
}

Value* Evaluator::evaluate(const Term* term, const Bindings* bindings) {
  const Budget::Nesting nesting(budget_);
  // Fetching and decoding walk tables of `ifle`, so that case allocates nothing.
  while (is_table(term)) {
    const mpz_srcptr key = literal(lookup(bindings, term->parts[2]->index));
    if (key == nullptr) break;
    budget_.spend(1);
    term = term->parts[mpz_cmp(key, term->parts[3]->number) <= 0 ? 4 : 5];
  }
  const Term* head = head_of(term);
  // A proof that leaves something to its goal has no value of its own: it equals only itself.
  if (head->kind == Term::linear || (head->kind == Term::global && head->index > 0))
    return unknown()->value;
  switch (term->kind) {
    case Term::variable: return force(lookup(bindings, term->index));
    case Term::integer: return arena_.make(Number{{Value::number}, term->number});
    case Term::let:
      return evaluate(term->parts[1], bind(bindings, delay(term->parts[0], bindings)));
    case Term::global: return call(term->constant, nullptr, {});
    case Term::apply: break;
    default: return arena_.make(Closure{{Value::closure}, term, bindings});
  }
  const Spine spine{arena_.array<Thunk*>(term->parts.size() - 1), arguments_of(term), bindings};
  if (head->kind == Term::global) return call(head->constant, nullptr, spine);
  for (std::size_t i = 0; i < spine.thunks.size(); ++i) argument(spine, i);
  return apply(evaluate(head, bindings), spine.thunks);
}

Thunk* Evaluator::argument(const Spine& spine, std::size_t position) {
  Thunk*& thunk = spine.thunks[position];
  if (thunk == nullptr) thunk = delay(spine.terms[position], spine.bindings);
  return thunk;
}

// (fun x => b) a  ~>  b[a/x]
Value* Evaluator::enter(const Term* function, const Bindings* bindings,
                        std::span<Thunk* const> arguments) {
  for (; function->kind == Term::lambda && !arguments.empty(); function = function->parts[0]) {
    bindings = bind(bindings, arguments.front());
    arguments = arguments.subspan(1);
  }
  return apply(evaluate(function, bindings), arguments);
}

Value* Evaluator::apply(Value* function, std::span<Thunk* const> arguments) {
  if (arguments.empty()) return function;
  const Budget::Nesting nesting(budget_);
  if (const Closure* lambda = as_closure(function, Term::lambda))
    return enter(lambda->term, lambda->bindings, arguments);
  const Neutral* head = as_neutral(function);
  require(head != nullptr, "something that is not a function is applied");
  const Spine spine{arena_.array<Thunk*>(head->arguments.size() + arguments.size())};
  std::ranges::copy(arguments, std::ranges::copy(head->arguments, spine.thunks.begin()).out);
  return call(head->constant, head->unknown, spine);
}

Value* Evaluator::call(const Constant* constant, const Neutral* unknown, const Spine& spine) {
  Value* result = nullptr;
  if (constant != nullptr && constant->arity > 0 && spine.thunks.size() >= constant->arity)
    result = constant->role == Constant::eliminator ? eliminate(*constant, spine)
                                                    : compute(*constant, spine);
  const std::size_t consumed = result == nullptr ? 0 : constant->arity;
  for (std::size_t i = consumed; i < spine.thunks.size(); ++i) argument(spine, i);
  if (result != nullptr) return apply(result, spine.thunks.subspan(consumed));
  return arena_.make(Neutral{{Value::neutral}, constant, unknown, spine.thunks, nullptr});
}

// Primitives compute on literals only, exactly as Coq's Z does: division rounds down, x / 0 = 0
// and x % 0 = x.   ifle A a b x y  ~>  x if a <= b, else y
Value* Evaluator::compute(const Constant& primitive, const Spine& spine) {
  const std::size_t first = primitive.role == Constant::ifle ? 1 : 0;
  const mpz_srcptr a = literal(argument(spine, first));
  const mpz_srcptr b = a == nullptr ? nullptr : literal(argument(spine, first + 1));
  if (b == nullptr) return nullptr;
  const mpz_ptr result = scratch_.get_mpz_t();
  switch (primitive.role) {
    case Constant::add: mpz_add(result, a, b); break;
    case Constant::sub: mpz_sub(result, a, b); break;
    case Constant::mul: mpz_mul(result, a, b); break;
    case Constant::div: mpz_sgn(b) == 0 ? mpz_set_ui(result, 0) : mpz_fdiv_q(result, a, b); break;
    case Constant::mod: mpz_sgn(b) == 0 ? mpz_set(result, a) : mpz_fdiv_r(result, a, b); break;
    case Constant::land: mpz_and(result, a, b); break;
    default: return force(argument(spine, mpz_cmp(a, b) <= 0 ? 3 : 4));
  }
  return arena_.make(Number{{Value::number}, arena_.number(scratch_)});
}

// T.rec parameters motive cases indices (c parameters fields)  ~>  case_c fields hypotheses
Value* Evaluator::eliminate(const Constant& eliminator, const Spine& spine) {
  Value* major = reduce(force(argument(spine, eliminator.arity - 1)));
  const Constant* constructor = constant_of(major);
  if (constructor == nullptr || constructor->role != Constant::constructor) return nullptr;
  const std::size_t first_case = eliminator.owner->parameters + 1;
  const auto fields = as_neutral(major)->arguments.subspan(eliminator.owner->parameters);
  const Term* rule = eliminator.rules[constructor->position];
  if (rule == nullptr)
    return apply(force(argument(spine, first_case + constructor->position)), fields);
  const Bindings* bindings = nullptr;
  for (std::size_t i = 0; i < first_case + eliminator.rules.size(); ++i)
    bindings = bind(bindings, argument(spine, i));
  for (Thunk* field : fields) bindings = bind(bindings, field);
  return evaluate(rule, bindings);
}

Value* Evaluator::unfold(Value* value) {
  const Constant* constant = constant_of(value);
  if (constant == nullptr || constant->role != Constant::definition) return nullptr;
  const Budget::Nesting nesting(budget_);
  Neutral* folded = as_neutral(value);
  if (folded->unfolded == nullptr)
    folded->unfolded = enter(constant->value, nullptr, folded->arguments);
  return folded->unfolded;
}

Value* Evaluator::reduce(Value* value, const Constant* until) {
  while (until == nullptr || constant_of(value) != until) {
    Value* next = unfold(value);
    if (next == nullptr) break;
    value = next;
  }
  return value;
}

mpz_srcptr Evaluator::literal(Thunk* thunk) {
  if (thunk->term != nullptr && thunk->term->kind == Term::integer) return thunk->term->number;
  Value* value = reduce(force(thunk));
  return value->kind == Value::number ? static_cast<Number*>(value)->value : nullptr;
}

}  // namespace fpcc::kernel
