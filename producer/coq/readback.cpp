// Writes the evaluator's values as Coq terms, computing no more than the kernel already has.
#include "producer/coq/elaborator.hpp"

namespace fpcc::coq {

using kernel::Bindings;

kernel::Thunk* Elaborator::variable(std::size_t level) {
  Thunk* thunk = unknown();
  written_[thunk->value] = out.variable(level);
  return thunk;
}

Expression Elaborator::verbatim(const Term* term, std::size_t levels) {
  const Bindings* bindings = nullptr;
  for (level_ = 0; level_ < levels; ++level_) bindings = bind(bindings, variable(level_));
  may_evaluate_ = false;
  Expression result = read(term, bindings);
  may_evaluate_ = true;
  level_ = 0;
  return result;
}

Expression Elaborator::read(Thunk* thunk) {
  if (const auto found = written_.find(thunk); found != written_.end()) return found->second;
  Expression result =
      thunk->value != nullptr ? read(thunk->value) : read(thunk->term, thunk->bindings);
  return written_[thunk] = result;
}

Expression Elaborator::read(Value* value) {
  if (const auto found = written_.find(value); found != written_.end()) return found->second;
  const Budget::Nesting nesting(budget_);
  if (value->kind == Value::number)
    return out.number(mpz_class(static_cast<kernel::Number*>(value)->value));
  Expression result = nullptr;
  if (const kernel::Neutral* neutral = as_neutral(value)) {
    std::vector<Expression> arguments;
    for (Thunk* argument : neutral->arguments) arguments.push_back(read(argument));
    // An unknown with no name is a proof that leaves something to its goal.
    const auto named = written_.find(static_cast<const Value*>(neutral->unknown));
    if (neutral->constant == nullptr && named == written_.end()) return out.hole();
    result = out.apply(
        neutral->constant != nullptr ? out.word(names_.of(neutral->constant)) : named->second,
        arguments);
  } else {
    const auto* closure = static_cast<kernel::Closure*>(value);
    result = read(closure->term, closure->bindings);
  }
  return written_[value] = result;
}

Expression Elaborator::read(const Term* term, const Bindings* bindings) {
  const Budget::Nesting nesting(budget_);
  switch (term->kind) {
    case Term::variable:
      if (bindings == nullptr || term->index >= bindings->size) return out.word("unbound'");
      return read(lookup(bindings, term->index));
    case Term::sort: return out.word(term->index == kernel::prop_sort ? "Prop" : "Type0");
    case Term::integer: return out.number(mpz_class(term->number));
    case Term::global:
      return out.apply(out.word(names_.of(term->constant)), std::vector(term->index, out.hole()));
    case Term::let: {
      Thunk* value = may_evaluate_ ? delay(term->parts[0], bindings) : unknown();
      if (!may_evaluate_) written_[value] = read(term->parts[0], bindings);
      return read(term->parts[1], bind(bindings, value));
    }
    case Term::linear: return out.hole();
    case Term::apply: break;
    default: return read_binder(term, bindings);
  }
  // Coq could not type a function with no annotation that is applied where it stands.
  if (may_evaluate_ && head_of(term)->kind != Term::global) return read(evaluate(term, bindings));
  std::vector<Expression> arguments;
  for (const Term* argument : arguments_of(term)) arguments.push_back(read(argument, bindings));
  return out.apply(read(head_of(term), bindings), arguments);
}

Expression Elaborator::read_binder(const Term* term, const Bindings* bindings) {
  std::vector<Expression> parts{nullptr};
  if (term->kind == Term::pi) parts.push_back(read(term->parts[0], bindings));
  const std::size_t level = level_++;
  parts[0] = read(term->parts.back(), bind(bindings, variable(level)));
  level_ = level;
  return out.node(term->kind == Term::pi ? Node::pi : Node::lambda, parts, level);
}

}  // namespace fpcc::coq
