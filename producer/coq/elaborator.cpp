// The typing rules, in the order of consumer/kernel/checker.cpp.
#include "producer/coq/elaborator.hpp"

#include <array>

namespace fpcc::coq {

using namespace kernel;

namespace {

const std::array<kernel::Term, 3> sort_terms{{{.kind = Term::sort, .index = prop_sort},
                                              {.kind = Term::sort, .index = type_sort},
                                              {.kind = Term::sort, .index = large_sort}}};

std::size_t level_of(Value* sort) { return as_closure(sort, Term::sort)->term->index; }

const Term* after_pis(const Term* type, std::size_t count) {
  while (type != nullptr && count-- > 0) type = type->kind == Term::pi ? type->parts[1] : nullptr;
  return type;
}

// Whether `type` shows a pi for each lambda of `term` without any computation.
bool shows_domains(const Term* type, const Term* term) {
  for (; term->kind == Term::lambda || term->kind == Term::let;
       term = term->parts[binds(term, 0) ? 0 : 1])
    if (term->kind == Term::lambda && (type = after_pis(type, 1)) == nullptr) return false;
  return true;
}

}  // namespace

Expression Elaborator::type(const Term* term) {
  try {
    return checked_type(term, {}).term;
  } catch (const Error& error) {
    if (error.failure != Failure::rejected) throw;
    ++faults_;
    return verbatim(term, 0);
  }
}

Expression Elaborator::value(const Term* term, const Term* type) {
  return check(term, evaluate(type, nullptr), {});
}

// The value of a term that has been elaborated. A faulty one is an unknown of the wanted type.
Thunk* Elaborator::remember(const Term* term, Expression written, Context context, bool is_faulty) {
  Thunk* thunk = is_faulty ? unknown() : delay(term, context.values);
  written_.emplace(thunk, written);
  if (is_faulty) written_.emplace(thunk->value, written);
  return thunk;
}

Elaborator::Typed Elaborator::checked_type(const Term* term, Context context) {
  const std::size_t faults = faults_;
  const Typed found = infer(term, context);
  Value* sort = reduce(found.type);
  require(faults_ == faults && as_closure(sort, Term::sort) != nullptr, "a type is expected");
  return {found.term, sort};
}

Elaborator::Typed Elaborator::infer(const Term* term, Context context) {
  const Budget::Nesting nesting(budget_);
  const auto sort = [&](std::size_t level) { return evaluate(&sort_terms.at(level), nullptr); };
  switch (term->kind) {
    case Term::variable:
      return {read(term, context.values), force(lookup(context.types, term->index))};
    case Term::integer: return {read(term, nullptr), evaluate(builtins_.integers, nullptr)};
    case Term::sort: return {read(term, nullptr), sort(term->index + 1)};
    case Term::let: return infer(term->parts[1], define(term, context));
    case Term::pi: break;
    default: return application(term, nullptr, context);
  }
  const Typed from = checked_type(term->parts[0], context);
  const std::size_t level = level_++;
  const Typed to = checked_type(
      term->parts[1], {bind(context.values, variable(level)),
                       bind(context.types, remember(term->parts[0], from.term, context))});
  level_ = level;
  const bool is_claim = level_of(to.type) == prop_sort;
  return {out.node(Node::pi, {to.term, from.term}, level),
          is_claim || level_of(to.type) > level_of(from.type) ? to.type : from.type};
}

Expression Elaborator::check(const Term* term, Value* goal, Context context) {
  const Budget::Nesting nesting(budget_);
  const std::size_t level = level_;
  try {
    return check_or_throw(term, goal, context);
  } catch (const Error& error) {
    if (error.failure != Failure::rejected) throw;
  }
  ++faults_;
  level_ = level;
  may_evaluate_ = false;
  Expression written = read(term, context.values);
  may_evaluate_ = true;
  return written;
}

Expression Elaborator::check_or_throw(const Term* term, Value* goal, Context context) {
  if (term->kind == Term::let) return check(term->parts[1], goal, define(term, context));
  if (term->kind == Term::lambda) return function(term, goal, context);
  if (term->kind == Term::linear) return arithmetic(term, goal, context);
  const bool is_call = term->kind == Term::apply || term->kind == Term::global;
  const Typed found = is_call ? application(term, goal, context) : infer(term, context);
  if (!convertible(found.type, goal)) ++faults_;
  return found.term;
}

Expression Elaborator::function(const Term* term, Value* goal, Context context) {
  const Closure* pi = as_closure(reduce(goal), Term::pi);
  require(pi != nullptr, "a function is not expected");
  Thunk* from = delay(pi->term->parts[0], pi->bindings);
  Expression annotation = read(from);
  const std::size_t level = level_++;
  Thunk* bound = variable(level);
  Expression body = check(term->parts[0], codomain(pi, bound),
                          {bind(context.values, bound), bind(context.types, from)});
  level_ = level;
  return out.node(Node::lambda, {body, annotation}, level);
}

// A `let` leaves no trace but a shared term, for which the printer writes a `let` of its own.
Context Elaborator::define(const Term* let, Context context) {
  Typed value{};
  std::size_t faults = faults_;
  if (let->parts.size() == 2) {
    value = infer(let->parts[0], context);
  } else {
    Expression stated = checked_type(let->parts[2], context).term;
    value.type = evaluate(let->parts[2], context.values);
    Expression inner = check(let->parts[0], value.type, context);
    if (inner->kind == Node::lambda) inner = out.node(Node::inferred, {inner});
    value.term = out.node(Node::cast, {inner, stated});
  }
  return {bind(context.values, remember(let->parts[0], value.term, context, faults_ > faults)),
          bind(context.types, ready(value.type))};
}

Elaborator::Typed Elaborator::application(const Term* term, Value* goal, Context context) {
  const Budget::Nesting nesting(budget_);
  const Term* head = head_of(term);
  require(head->kind != Term::lambda && head->kind != Term::linear, "there is no goal to meet");
  const bool is_global = head->kind == Term::global;
  Typed result = is_global ? Typed{out.word(names_.of(head->constant)),
                                   evaluate(head->constant->type, nullptr)}
                           : infer(head, context);
  const std::size_t omitted = is_global ? head->index : 0;
  const std::vector<Argument> known =
      omitted > 0 ? left_out(term, goal, context) : std::vector<Argument>{};
  const auto given = arguments_of(term);
  std::vector<Expression> arguments;
  for (std::size_t i = 0; i < omitted + given.size(); ++i) {
    const Closure* pi = as_closure(reduce(result.type), Term::pi);
    require(pi != nullptr, "something that is not a function is applied");
    Thunk* argument = nullptr;
    if (i < known.size()) {
      argument = known[i].value;
      arguments.push_back(read(argument));
      if (!convertible(known[i].type, domain(pi))) {
        ++faults_;
        argument = remember(nullptr, arguments.back(), context, true);
      }
    } else {
      const std::size_t faults = faults_;
      Expression written = check(given[i - omitted], domain(pi), context);
      argument = remember(given[i - omitted], written, context, faults_ > faults);
      // To find a function's domain in a goal, Coq's elaborator would run the goal, and slowly.
      const bool is_hidden = !shows_domains(pi->term->parts[0], given[i - omitted]);
      arguments.push_back(is_hidden ? out.node(Node::inferred, {written}) : written);
    }
    result.type = codomain(pi, argument);
  }
  return {out.apply(result.term, arguments), result.type};
}

// The arguments that are left out, and then the first one given if it was needed to find them.
std::vector<Elaborator::Argument> Elaborator::left_out(const Term* term, Value* goal,
                                                       Context context) {
  const std::size_t count = head_of(term)->index;
  const auto given = arguments_of(term);
  budget_.spend(count + given.size());
  const Term* rest = after_pis(head_of(term)->constant->type, count);
  require(rest != nullptr, "more arguments are left out than there are");
  std::vector<Argument> found(count);
  const auto is_complete = [&] { return std::ranges::all_of(found, &Argument::value); };
  const Term* conclusion = after_pis(rest, given.size());
  if (goal != nullptr && conclusion != nullptr)
    recover(conclusion, count + given.size(), goal, found);
  if (!is_complete() && rest->kind == Term::pi && !given.empty()) {
    const std::size_t faults = faults_;
    const Typed first = infer(given[0], context);
    recover(rest->parts[0], count, first.type, found);
    found.push_back({remember(given[0], first.term, context, faults_ > faults), first.type});
  }
  require(is_complete(), "an argument that is left out is not found");
  return found;
}

void Elaborator::recover(const Term* pattern, std::size_t depth, Value* actual,
                         std::span<Argument> wanted) {
  const auto open_slot = [&](const Term* place) -> Argument* {
    if (place->kind != Term::variable || depth - 1 - place->index >= wanted.size()) return nullptr;
    Argument& slot = wanted[depth - 1 - place->index];
    return slot.value == nullptr ? &slot : nullptr;
  };
  const Constant* head =
      pattern->kind == Term::variable ? constant_of(actual) : head_of(pattern)->constant;
  if (head == nullptr) return;
  actual = reduce(actual, head);
  if (constant_of(actual) != head) return;
  const auto places = arguments_of(pattern);
  const auto arguments = as_neutral(actual)->arguments;
  Value* type = evaluate(head->type, nullptr);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Closure* pi = as_closure(reduce(type), Term::pi);
    require(pi != nullptr, "something that is not a function is applied");
    if (Argument* slot = i < places.size() ? open_slot(places[i]) : nullptr)
      *slot = {arguments[i], domain(pi)};
    type = codomain(pi, arguments[i]);
  }
  if (Argument* slot = open_slot(pattern)) *slot = {ready(actual), type};
}

}  // namespace fpcc::coq
