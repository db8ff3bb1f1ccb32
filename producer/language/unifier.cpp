#include "producer/language/unifier.hpp"

#include <algorithm>

namespace fpcc::language {
namespace {

bool is_flexible(Term term) { return head_of(term)->kind == Kind::hole; }

bool are_distinct_variables(const Terms& terms) {
  return std::ranges::all_of(terms, [&](Term term) {
    return term->kind == Kind::variable && std::ranges::count(terms, term) == 1;
  });
}

}  // namespace

bool Unifier::unify(Term a, Term b) {
  a = holes_.instantiate(a);
  b = holes_.instantiate(b);
  if (a == b) return true;
  const Nesting nested;
  reducer_.spend_step();
  if (!has_holes(a) && !has_holes(b)) {
    const std::pair key(a->serial, b->serial);
    if (const auto found = decided_.find(key); found != decided_.end()) return found->second;
    return decided_[key] = compare(a, b);
  }
  const std::size_t checkpoint = holes_.checkpoint();
  if (compare(a, b)) return true;
  holes_.undo(checkpoint);
  return false;
}

bool Unifier::match(Term a, Term b) {
  if (head_of(a) != head_of(b) || argument_count(a) != argument_count(b)) return false;
  const std::size_t checkpoint = holes_.checkpoint();
  for (std::size_t i = 1; i <= argument_count(a); ++i) {
    if (unify(a->parts[i], b->parts[i])) continue;
    holes_.undo(checkpoint);
    return false;
  }
  return true;
}

bool Unifier::compare(Term a, Term b) {
  if (match(a, b)) return true;
  if (is_flexible(b) && (!is_flexible(a) || argument_count(b) < argument_count(a))) std::swap(a, b);
  if (is_flexible(a) && (solve(a, b) || (is_flexible(b) && solve(b, a)))) return true;
  if (a->kind == Kind::lambda || b->kind == Kind::lambda ||
      (a->kind == Kind::pi && b->kind == Kind::pi))
    return compare_binders(a, b);
  return compare_reduced(a, b);
}

bool Unifier::compare_binders(Term a, Term b) {
  const bool are_pis = a->kind == Kind::pi && b->kind == Kind::pi;
  if (are_pis && !unify(a->parts[1], b->parts[1])) return false;
  Term binder = is_binder(a) ? a : b;
  Term variable =
      reducer_.declare(binder->parts[0]->name, are_pis ? a->parts[1] : nullptr).variable;
  const auto body = [&](Term term) {
    return are_pis ? holes_.open(term, variable) : holes_.beta(term, {variable});
  };
  Term first = body(a);
  return unify(first, body(b));
}

bool Unifier::compare_reduced(Term a, Term b) {
  if (Term next = reducer_.compute(a)) return unify(next, b);
  if (Term next = reducer_.compute(b)) return unify(a, next);
  const auto order = [&](Term term) {
    const Constant* constant = environment_.find_head(term);
    return constant != nullptr && constant->value != nullptr ? constant->order : 0;
  };
  const std::size_t latest = std::max(order(a), order(b));
  if (latest == 0) return false;
  Term first = order(a) == latest ? reducer_.unfold(a) : a;
  return unify(first, order(b) == latest ? reducer_.unfold(b) : b);
}

bool Unifier::solve(Term flexible, Term other) {
  Term hole = head_of(flexible);
  const Terms arguments = arguments_of(flexible);
  if (are_distinct_variables(arguments)) return fill(hole, lambdas(arguments, other));

  // Beyond patterns there is no best answer. Guess that the hole abstracts its arguments wherever
  // they occur, or else that the two applications agree part by part.
  Terms variables;
  for (std::size_t i = 0; i < arguments.size(); ++i)
    variables.push_back(logic::fresh_variable("x"));
  Term body = replace(other, [&](Term part) {
    const auto found = std::ranges::find(arguments, part);
    return found == arguments.end()
               ? nullptr
               : variables[static_cast<std::size_t>(found - arguments.begin())];
  });
  if (body == other && other->kind == Kind::apply) {
    const auto function = [](Term term) {
      return logic::apply(term->parts[0], slice(term->parts, 1, term->parts.size() - 1));
    };
    const std::size_t checkpoint = holes_.checkpoint();
    if (unify(arguments.back(), other->parts.back()) && unify(function(flexible), function(other)))
      return true;
    holes_.undo(checkpoint);
  }
  return std::ranges::none_of(arguments, has_holes) && fill(hole, lambdas(variables, body));
}

bool Unifier::fill(Term hole, Term value) {
  // `fun x => f x` is shorter as `f`.
  while (value->kind == Kind::lambda) {
    Term body = value->parts[1];
    if (body->kind != Kind::apply || body->parts.back() != value->parts[0]) break;
    Term function = logic::apply(body->parts[0], slice(body->parts, 1, body->parts.size() - 1));
    if (has_holes(function) || occurs(value->parts[0], function)) break;
    value = function;
  }
  const std::size_t checkpoint = holes_.checkpoint();
  Terms bound;
  if (!fits(hole, value, bound)) {
    holes_.undo(checkpoint);
    return false;
  }
  holes_.fill(hole, value);
  return true;
}

// Whether `value` avoids the hole and what is out of its scope. Holes inside are narrowed to match.
bool Unifier::fits(Term hole, Term value, Terms& bound) {
  const auto is_allowed = [&](Term variable) {
    return std::ranges::count(bound, variable) != 0 || holes_[hole].context.contains(variable);
  };
  if (!has_holes(value)) return std::ranges::all_of(free_variables(value), is_allowed);
  const Nesting nested;
  reducer_.spend_step();
  if (value->kind == Kind::hole) {
    const Hole& inner = holes_[value];
    if (inner.value != nullptr) return fits(hole, inner.value, bound);
    Terms removed;
    for (const Local& local : inner.context.locals())
      if (!is_allowed(local.variable)) removed.push_back(local.variable);
    if (!removed.empty()) holes_.fill(value, holes_.narrowed(value, removed, inner.type));
    return value != hole;
  }
  for (std::size_t i = is_binder(value) ? 1 : 0; i < value->parts.size(); ++i) {
    const bool binds = is_binder(value) && i == body_index(value);
    if (binds) bound.push_back(value->parts[0]);
    if (!fits(hole, value->parts[i], bound)) return false;
    if (binds) bound.pop_back();
  }
  return true;
}

}  // namespace fpcc::language
