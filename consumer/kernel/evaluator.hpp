// Lazy evaluation and conversion. Both assume that their terms have been type checked.
#pragma once

#include "consumer/kernel/term.hpp"

namespace fpcc::kernel {

struct Thunk;

// An immutable stack, with skew-binary jumps for lookup in logarithmic time. Null is empty.
struct Bindings {
  Thunk* top;
  const Bindings* rest;
  const Bindings* jump;
  std::size_t size;
};

struct Value {
  enum Kind : std::uint8_t { number, closure, neutral };
  Kind kind;
};
struct Number : Value {
  mpz_srcptr value;
};
struct Closure : Value {  // a sort, pi or lambda
  const Term* term;
  const Bindings* bindings;
};
struct Neutral : Value {  // a constant or unknown, applied; it may be a definition still folded
  const Constant* constant;
  const Neutral* unknown;  // when there is no constant: an unknown is its own address
  std::span<Thunk* const> arguments;
  Value* unfolded;
};

struct Thunk {
  const Term* term;
  const Bindings* bindings;
  Value* value;
};

inline Neutral* as_neutral(Value* value) {
  return value->kind == Value::neutral ? static_cast<Neutral*>(value) : nullptr;
}

inline Closure* as_closure(Value* value, Term::Kind kind) {
  Closure* closure = value->kind == Value::closure ? static_cast<Closure*>(value) : nullptr;
  return closure != nullptr && closure->term->kind == kind ? closure : nullptr;
}

inline const Constant* constant_of(Value* value) {
  return value->kind == Value::neutral ? as_neutral(value)->constant : nullptr;
}

class Evaluator {
 public:
  explicit Evaluator(Budget& budget) : budget_(budget), arena_(budget) {}
  ~Evaluator() { budget_.release(arena_.size()); }

  const Bindings* bind(const Bindings* rest, Thunk* top);
  static Thunk* lookup(const Bindings* bindings, std::size_t index);
  Thunk* delay(const Term* term, const Bindings* bindings);
  Thunk* ready(Value* value) { return arena_.make(Thunk{nullptr, nullptr, value}); }
  Thunk* unknown();

  // These leave a definition at the head folded; `reduce` unfolds it, up to `until` if given.
  Value* evaluate(const Term* term, const Bindings* bindings);
  Value* force(Thunk* thunk);
  Value* apply(Value* function, std::span<Thunk* const> arguments);
  Value* reduce(Value* value, const Constant* until = nullptr);
  mpz_srcptr literal(Thunk* thunk);  // null unless it reduces to one

  Value* domain(const Closure* pi) { return evaluate(pi->term->parts[0], pi->bindings); }
  Value* codomain(const Closure* pi, Thunk* argument) {
    return evaluate(pi->term->parts[1], bind(pi->bindings, argument));
  }

  bool convertible(Value* a, Value* b);

 protected:
  Budget& budget_;

 private:
  // Arguments become thunks only when asked for: a case that is not taken costs nothing.
  struct Spine {
    std::span<Thunk*> thunks;
    std::span<const Term* const> terms{};
    const Bindings* bindings = nullptr;
  };
  Thunk* argument(const Spine& spine, std::size_t position);
  Value* call(const Constant* constant, const Neutral* unknown, const Spine& spine);
  Value* compute(const Constant& primitive, const Spine& spine);
  Value* eliminate(const Constant& eliminator, const Spine& spine);
  Value* enter(const Term* function, const Bindings* bindings, std::span<Thunk* const> arguments);
  Value* unfold(Value* value);  // null unless a definition is at the head
  bool same_spine(const Neutral& a, const Neutral& b);
  bool same_shape(Value* a, Value* b);

  Arena arena_;
  mpz_class scratch_;
};

}  // namespace fpcc::kernel
