#include "producer/language/holes.hpp"

#include <algorithm>

namespace fpcc::language {
namespace {

Term replacement_for(Term variable, const Bindings& bindings) {
  for (std::size_t i = bindings.size(); i-- > 0;)
    if (bindings[i].first == variable) return bindings[i].second;
  return nullptr;
}

bool is_function(Term term) {
  while (term->kind == Kind::let) term = term->parts[2];
  return term->kind == Kind::lambda;
}

}  // namespace

Terms variables_of(const std::vector<Local>& locals) {
  Terms variables;
  for (const Local& local : locals) variables.push_back(local.variable);
  return variables;
}

Term pis(const std::vector<Local>& locals, Term body) {
  for (std::size_t i = locals.size(); i-- > 0;)
    body = logic::pi(locals[i].variable, locals[i].type, body);
  return body;
}

const Local* Context::find(std::string_view name) const {
  for (std::size_t i = locals().size(); i-- > 0;)
    if (locals()[i].variable->name == name) return &locals()[i];
  return nullptr;
}

bool Context::contains(Term variable) const {
  return std::ranges::find(locals(), variable, &Local::variable) != locals().end();
}

Context Context::with(Local local) const {
  constexpr std::size_t most_locals = 1000;
  if (locals().size() >= most_locals)
    throw Mistake{{}, "too many variables are in scope", {}, true};
  std::vector<Local> longer = locals();
  longer.push_back(local);
  return Context(std::move(longer));
}

Context Context::without(const Terms& variables) const {
  std::vector<Local> kept = locals();
  std::erase_if(kept, [&](Local local) { return std::ranges::count(variables, local.variable); });
  return Context(std::move(kept));
}

Term Holes::make(std::string_view name, const Context& context, Term type, Position at) {
  Term hole = logic::fresh_hole(name);
  holes_.emplace(hole, Hole{context, type, at, count()});
  return hole;
}

Term Holes::narrowed(Term hole, const Terms& removed, Term type) {
  const Hole& old = holes_.at(hole);
  Term result = logic::fresh_hole(hole->name);
  holes_.emplace(result, Hole{old.context.without(removed), type, old.at, old.age});
  return result;
}

void Holes::fill(Term hole, Term value) {
  holes_.at(hole).value = value;
  filled_.push_back(hole);
}

void Holes::undo(std::size_t checkpoint) {
  for (; filled_.size() > checkpoint; filled_.pop_back()) holes_.at(filled_.back()).value = nullptr;
}

Term Holes::instantiate(Term term) {
  if (!has_holes(term)) return term;
  Memo memo;
  return instantiate(term, memo);
}

Term Holes::instantiate(Term term, Memo& memo) {
  if (!has_holes(term)) return term;
  if (const auto found = memo.find(term); found != memo.end()) return found->second;
  const Nesting nested;
  if (term->kind == Kind::hole) {
    Term value = holes_.at(term).value;
    return memo[term] = value == nullptr ? term : instantiate(value, memo);
  }
  Terms parts = term->parts;
  for (Term& part : parts) part = instantiate(part, memo);
  return memo[term] = term->kind == Kind::apply ? beta(parts[0], slice(parts, 1))
                                                : logic::with_parts(term, parts);
}

Terms Holes::unfilled(Term term) {
  Terms found;
  replace(instantiate(term), [&](Term part) {
    if (part->kind == Kind::hole) found.push_back(part);
    return has_holes(part) ? nullptr : part;
  });
  return found;
}

Term Holes::substitute(Term term, const Bindings& bindings) {
  Memo memo;
  return substitute(term, bindings, memo);
}

Term Holes::substitute(Term term, const Bindings& bindings, Memo& memo) {
  const auto applies = [&](const auto& binding) { return occurs(binding.first, term); };
  if (!has_holes(term) && std::ranges::none_of(bindings, applies)) return term;
  if (term->kind == Kind::variable) return replacement_for(term, bindings);
  if (const auto found = memo.find(term); found != memo.end()) return found->second;
  const Nesting nested;
  if (term->kind == Kind::hole) return memo[term] = substitute_in_hole(term, bindings, memo);
  if (is_binder(term)) return memo[term] = substitute_in_binder(term, bindings, memo);
  Terms parts = term->parts;
  for (Term& part : parts) part = substitute(part, bindings, memo);
  return memo[term] = term->kind == Kind::apply ? beta(parts[0], slice(parts, 1))
                                                : logic::with_parts(term, parts);
}

Term Holes::substitute_in_binder(Term binder, const Bindings& bindings, Memo& memo) {
  Terms parts = binder->parts;
  Term variable = parts[0];
  const std::size_t body = body_index(binder);
  for (std::size_t i = 1; i < parts.size(); ++i)
    if (i != body) parts[i] = substitute(parts[i], bindings, memo);
  const auto is_shadowed = [&](const auto& binding) { return binding.first == variable; };
  const auto is_captured = [&](const auto& binding) { return occurs(variable, binding.second); };
  const bool captures = std::ranges::any_of(bindings, is_captured);
  if (!captures && std::ranges::none_of(bindings, is_shadowed)) {
    parts[body] = substitute(parts[body], bindings, memo);
    return logic::with_parts(binder, parts);
  }
  Bindings inner = bindings;
  std::erase_if(inner, is_shadowed);
  if (captures) {
    parts[0] = logic::fresh_variable(variable->name);
    inner.emplace_back(variable, parts[0]);
  }
  parts[body] = substitute(parts[body], inner);
  return logic::with_parts(binder, parts);
}

Term Holes::substitute_in_hole(Term hole, const Bindings& bindings, Memo& memo) {
  const Hole& state = holes_.at(hole);
  if (state.value != nullptr) return substitute(state.value, bindings, memo);
  std::vector<Local> affected;
  for (const Local& local : state.context.locals())
    if (replacement_for(local.variable, bindings) != nullptr) affected.push_back(local);
  if (affected.empty()) return hole;
  const Terms variables = variables_of(affected);
  Term type = state.type == nullptr ? nullptr : pis(affected, state.type);
  fill(hole, logic::apply(narrowed(hole, variables, type), variables));
  return substitute(state.value, bindings, memo);
}

Term Holes::open(Term binder, Term argument) {
  Term body = binder->parts[body_index(binder)];
  if (binder->parts[0] == logic::unused() || binder->parts[0] == argument) return body;
  return substitute(body, {{binder->parts[0], argument}});
}

Term Holes::beta(Term head, const Terms& arguments) {
  if (arguments.empty() || !is_function(head)) return logic::apply(head, arguments);
  const Nesting nested;
  if (head->kind == Kind::let) return beta(open(head, head->parts[1]), arguments);
  Bindings bindings;
  for (; head->kind == Kind::lambda && bindings.size() < arguments.size(); head = head->parts[1])
    bindings.emplace_back(head->parts[0], arguments[bindings.size()]);
  const Terms rest = slice(arguments, bindings.size());
  std::erase_if(bindings, [](const auto& binding) { return binding.first == logic::unused(); });
  return beta(substitute(head, bindings), rest);
}

}  // namespace fpcc::language
