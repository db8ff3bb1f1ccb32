#include "consumer/kernel/checker.hpp"

#include <array>

namespace fpcc::kernel {
namespace {

const std::array<Term, 3> sorts{
    {{Term::sort, prop_sort}, {Term::sort, type_sort}, {Term::sort, large_sort}}};

std::string describe(Value* type) {
  if (constant_of(type) != nullptr) return "`" + std::string(constant_of(type)->name) + "`";
  if (as_closure(type, Term::pi) != nullptr) return "a function type";
  return as_closure(type, Term::sort) != nullptr ? "a sort" : "an unknown type";
}

// The body of `count` nested pis, or null if there are fewer.
const Term* under(const Term* type, std::size_t count) {
  for (; count > 0 && type->kind == Term::pi; --count) type = type->parts[1];
  return count == 0 ? type : nullptr;
}

}  // namespace

Value* Checker::infer(const Term* term, Context context) {
  const Budget::Nesting nesting(budget_);
  switch (term->kind) {
    case Term::variable: return force(lookup(context.types, term->index));
    case Term::integer: return evaluate(builtins_.integers, nullptr);
    // Prop : Type    Type : Large
    case Term::sort:
      require(term->index < large_sort, "the largest sort has no type");
      return evaluate(&sorts.at(term->index + 1), nullptr);
    // A : s    x : A |- B : t    =>    (forall x : A, B) : Prop if t is Prop, else max(s, t)
    case Term::pi: {
      const Sort from = sort_of(term->parts[0], context);
      const Sort to =
          sort_of(term->parts[1], assume(context, delay(term->parts[0], context.values)));
      return evaluate(&sorts.at(to == prop_sort ? prop_sort : std::max(from, to)), nullptr);
    }
    case Term::let: return infer(term->parts[1], define(term, context));
    case Term::global:
    case Term::apply: return application(term, nullptr, context);
    default: throw Error(Failure::rejected, "a function or arithmetic step has no goal to meet");
  }
}

void Checker::check(const Term* term, Value* goal, Context context) {
  const Budget::Nesting nesting(budget_);
  // x : A |- b : B    =>    (fun x => b) : forall x : A, B
  while (term->kind == Term::lambda || term->kind == Term::let) {
    budget_.spend(1);
    if (term->kind == Term::let) {
      context = define(term, context);
      term = term->parts[1];
      continue;
    }
    goal = reduce(goal);
    const Closure* pi = as_closure(goal, Term::pi);
    if (pi == nullptr)
      throw Error(Failure::rejected, "expected " + describe(goal) + ", found a function");
    context = assume(context, delay(pi->term->parts[0], pi->bindings));
    goal = codomain(pi, context.values->top);
    term = term->parts[0];
  }
  if (term->kind == Term::linear) return check_linear(term, goal, context);
  const bool is_call = term->kind == Term::apply || term->kind == Term::global;
  require_type(is_call ? application(term, goal, context) : infer(term, context), goal);
}

// a : A    A converts to B    =>    a : B
void Checker::require_type(Value* found, Value* wanted) {
  if (convertible(found, wanted)) return;
  const bool alike = describe(found) == describe(wanted);
  throw Error(Failure::rejected, "expected " + describe(wanted) + ", found " +
                                     (alike ? "a different one" : describe(found)));
}

Sort Checker::sort_of(const Term* type, Context context) {
  const Closure* sort = as_closure(reduce(infer(type, context)), Term::sort);
  require(sort != nullptr, "a type is expected");
  return static_cast<Sort>(sort->term->index);
}

// a : A    x := a : A |- b : B    =>    (let x := a in b) : B[a/x]
Context Checker::define(const Term* let, Context context) {
  Value* type = nullptr;
  if (let->parts.size() == 2) {
    type = infer(let->parts[0], context);
  } else {
    sort_of(let->parts[2], context);
    type = evaluate(let->parts[2], context.values);
    check(let->parts[0], type, context);
  }
  return {bind(context.values, delay(let->parts[0], context.values)),
          bind(context.types, ready(type))};
}

// f : forall x : A, B    a : A    =>    f a : B[a/x]
// A constant may leave out its leading arguments. They are looked for in the goal, then in the
// type of the first argument given. That is only a guess: each is type checked like any other.
Value* Checker::application(const Term* term, Value* goal, Context context) {
  const Budget::Nesting nesting(budget_);
  const Term* head = head_of(term);
  const auto given = arguments_of(term);
  const bool is_global = head->kind == Term::global;
  Value* type = is_global ? evaluate(head->constant->type, nullptr) : infer(head, context);
  const std::size_t omitted = is_global ? head->index : 0;
  std::vector<Typed> known;
  if (omitted > 0) {
    const Term* rest = under(head->constant->type, omitted);
    require(rest != nullptr, "more arguments are left out than there are");
    known.resize(omitted);
    if (const Term* result = under(rest, given.size()); result != nullptr && goal != nullptr)
      recover(result, omitted + given.size(), goal, known);
    if (!std::ranges::all_of(known, &Typed::value) && !given.empty() && rest->kind == Term::pi) {
      Value* first = infer(given[0], context);
      recover(rest->parts[0], omitted, first, known);
      known.push_back({delay(given[0], context.values), first});
    }
    if (!std::ranges::all_of(known, &Typed::value))
      throw Error(Failure::rejected, "`" + std::string(head->constant->name) + "` does not prove " +
                                         (goal != nullptr ? describe(goal) : "anything here"));
  }
  for (std::size_t i = 0; i < omitted + given.size(); ++i) {
    const Closure* pi = as_closure(reduce(type), Term::pi);
    require(pi != nullptr, "something that is not a function is applied");
    if (i < known.size())
      require_type(known[i].type, domain(pi));
    else
      check(given[i - omitted], domain(pi), context);
    type =
        codomain(pi, i < known.size() ? known[i].value : delay(given[i - omitted], context.values));
  }
  return type;
}

// Matches `pattern`, under `depth` binders, with `actual`, unfolded to `c a...`. The pattern is an
// omitted variable, or `c` applied to some. As `actual` is well typed, c's type gives their types.
void Checker::recover(const Term* pattern, std::size_t depth, Value* actual,
                      std::span<Typed> omitted) {
  const auto take = [&](const Term* place, Thunk* value, const auto& type) {
    const std::size_t level = place->kind == Term::variable ? depth - 1 - place->index : depth;
    if (level < omitted.size() && omitted[level].value == nullptr) omitted[level] = {value, type()};
  };
  const Constant* head =
      pattern->kind == Term::variable ? constant_of(actual) : head_of(pattern)->constant;
  if (head == nullptr || constant_of(actual = reduce(actual, head)) != head) return;
  const auto places = arguments_of(pattern);
  Value* type = evaluate(head->type, nullptr);
  std::size_t position = 0;
  for (Thunk* argument : as_neutral(actual)->arguments) {
    const Closure* pi = as_closure(reduce(type), Term::pi);
    require(pi != nullptr, "something that is not a function is applied");
    if (position < places.size()) take(places[position++], argument, [&] { return domain(pi); });
    type = codomain(pi, argument);
  }
  take(pattern, ready(actual), [&] { return type; });
}

}  // namespace fpcc::kernel
