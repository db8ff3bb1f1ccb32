#include "producer/language/reducer.hpp"

#include <algorithm>
#include <array>

namespace fpcc::language {
namespace {

constexpr std::size_t most_steps = 1'000'000;  // in one declaration
constexpr std::size_t longest_literal = 4096;  // bits

bool is_literal(Term term) { return term->kind == Kind::integer; }

bool is_arithmetic(std::string_view name) {
  constexpr std::array<std::string_view, 6> names{"add", "sub", "mul", "div", "mod", "land"};
  return std::ranges::find(names, name) != names.end();
}

mpz_class calculate(std::string_view name, const mpz_class& a, const mpz_class& b) {
  if (name == "add") return a + b;
  if (name == "sub") return a - b;
  if (name == "mul") return a * b;
  if (name == "land") return a & b;
  mpz_class quotient;
  if (b != 0) mpz_fdiv_q(quotient.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  return name == "div" ? quotient : mpz_class(a - b * quotient);
}

}  // namespace

void Reducer::spend_step() {
  if (++steps_ > most_steps) throw Mistake{{}, "this takes too many steps to compute", {}, true};
}

Local Reducer::declare(std::string_view name, Term type, Term value) {
  Term variable = logic::fresh_variable(name);
  variables_[variable] = {type, value};
  return {variable, type};
}

Term Reducer::value_of(Term variable) const {
  const auto found = variables_.find(variable);
  return found == variables_.end() ? nullptr : found->second.value;
}

Term Reducer::compute(Term term) {
  Term head = head_of(term);
  if (head->kind == Kind::let)
    return holes_.beta(holes_.open(head, head->parts[1]), arguments_of(term));
  if (head->kind == Kind::variable) {
    Term value = value_of(head);
    return value == nullptr ? nullptr : holes_.beta(value, arguments_of(term));
  }
  if (head->kind != Kind::constant || head == term) return nullptr;
  if (const Constant* eliminator = environment_.find_head(term, Role::eliminator))
    return eliminate(term, *eliminator, nullptr);
  return compute_primitive(term);
}

Term Reducer::compute_primitive(Term term) {
  const std::string& name = head_of(term)->name;
  const bool is_choice = name == "ifle" && argument_count(term) >= 5;
  if (!is_choice && !(is_arithmetic(name) && argument_count(term) == 2)) return nullptr;
  const std::size_t first = is_choice ? 2 : 1;
  Term a = head_normal(term->parts[first]);
  if (!is_literal(a)) return nullptr;
  Term b = head_normal(term->parts[first + 1]);
  if (!is_literal(b)) return nullptr;
  if (is_choice)
    return holes_.beta(term->parts[a->number <= b->number ? 4 : 5], slice(term->parts, 6));
  const mpz_class result = calculate(name, a->number, b->number);
  if (mpz_sizeinbase(result.get_mpz_t(), 2) > longest_literal)
    throw Mistake{{}, "a number grows too large", {}, true};
  return logic::integer(result);
}

// `recursion`, if given, says how to write the eliminator's result on a field.
Term Reducer::eliminate(Term term, const Constant& eliminator, const Recursion& recursion) {
  const Terms arguments = arguments_of(term);
  const std::size_t subject_index = eliminator.subject_index();
  if (arguments.size() <= subject_index) return nullptr;
  Term subject = head_normal(arguments[subject_index]);
  const Constant* constructor = environment_.find_head(subject, Role::constructor);
  if (constructor == nullptr || constructor->family != eliminator.family) return nullptr;
  const auto position = std::ranges::find(eliminator.constructors, head_of(subject)->name);
  const auto case_index = static_cast<std::size_t>(position - eliminator.constructors.begin());

  const Terms fields = slice(arguments_of(subject), eliminator.parameters);
  const Terms types = field_types(subject);
  const Terms leading = slice(arguments, 0, subject_index - eliminator.indices);
  Terms given = fields;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (!constructor->recursive[i]) continue;
    Term type = types[i];
    Terms bound;
    while (type->kind == Kind::pi) {
      bound.push_back(logic::fresh_variable(type->parts[0]->name));
      type = holes_.open(type, bound.back());
    }
    const Terms indices = slice(arguments_of(type), eliminator.parameters);
    Term smaller = holes_.beta(fields[i], bound);
    given.push_back(lambdas(
        bound, recursion
                   ? recursion(indices, smaller)
                   : logic::apply(head_of(term), joined(joined(leading, indices), {smaller}))));
  }
  return holes_.beta(arguments[eliminator.parameters + 1 + case_index],
                     joined(given, slice(arguments, subject_index + 1)));
}

Terms Reducer::field_types(Term constructed) {
  const Constant& constructor = *environment_.find_head(constructed);
  Terms types;
  Term type = constructor.type;
  for (Term argument : arguments_of(constructed)) {
    types.push_back(type->parts[1]);
    type = holes_.open(type, argument);
  }
  return slice(types, constructor.parameters);
}

Term Reducer::unfold(Term term) {
  const Constant* constant = environment_.find_head(term);
  if (constant == nullptr || constant->value == nullptr) return nullptr;
  return holes_.beta(constant->value, arguments_of(term));
}

Term Reducer::head_normal(Term term) {
  term = holes_.instantiate(term);
  if (const auto found = head_normal_.find(term); found != head_normal_.end()) return found->second;
  const Nesting nested;
  Term result = term;
  while (true) {
    spend_step();
    Term next = compute(result);
    if (next == nullptr) next = unfold(result);
    if (next == nullptr) break;
    result = holes_.instantiate(next);
  }
  if (!has_holes(term) && !has_holes(result)) head_normal_[term] = result;
  return result;
}

Term Reducer::without_lets(Term term) {
  while (head_of(term)->kind == Kind::let) term = compute(term);
  return term;
}

// Unfolds a definition that starts with a `match` or an `if` that can be decided. When it matches
// on one of its own parameters, the recursion is written as a call of the definition.
Term Reducer::unfold_and_compute(Term term) {
  const Constant* constant = environment_.find_head(term);
  if (constant == nullptr || constant->value == nullptr) return nullptr;
  Terms parameters;
  Term body = constant->value;
  for (; body->kind == Kind::lambda; body = body->parts[1]) parameters.push_back(body->parts[0]);
  if (argument_count(term) < parameters.size()) return nullptr;
  Term start = body;
  while (start->kind == Kind::let) start = start->parts[2];
  if (head_of(start) == logic::constant("ifle")) return compute(without_lets(unfold(term)));
  const Constant* eliminator = environment_.find_head(start, Role::eliminator);
  if (eliminator == nullptr) return nullptr;

  Recursion recursion;
  Term subject = start->parts.back();
  const auto parameter = std::ranges::find(parameters, subject);
  const auto mentions_subject = [&](Term part) { return occurs(subject, part); };
  if (parameter != parameters.end() && start == body && eliminator->indices == 0 &&
      argument_count(body) == eliminator->subject_index() + 1 &&
      std::ranges::count_if(body->parts, mentions_subject) == 1) {
    recursion = [&](const Terms&, Term smaller) {
      Terms arguments = slice(arguments_of(term), 0, parameters.size());
      arguments[static_cast<std::size_t>(parameter - parameters.begin())] = smaller;
      return logic::apply(head_of(term), arguments);
    };
  }
  return eliminate(without_lets(unfold(term)), *eliminator, recursion);
}

Term Reducer::unfold_all(Term term, const Names& names) {
  return replace(holes_.instantiate(term), [&](Term part) -> Term {
    Term head = head_of(part);
    if (!names.contains(head->name)) return nullptr;
    Term result = head->kind == Kind::variable ? compute(part) : unfold_and_compute(part);
    if (result == nullptr) result = unfold(part);
    if (result == nullptr) return nullptr;
    const Nesting nested;
    spend_step();
    // Calls on the fields of a constructor stay folded, so that one `unfold` takes one step.
    const bool is_nested = std::ranges::any_of(arguments_of(part), [&](Term argument) {
      return find_subterm(argument, [&](Term inner) { return inner == head; }) != nullptr;
    });
    Names others = names;
    if (!is_nested) others.erase(head->name);
    return unfold_all(result, others);
  });
}

Term Reducer::simplify_head(Term term, const Names& names) {
  Term head = head_of(term);
  if (head->kind == Kind::variable) return names.contains(head->name) ? compute(term) : nullptr;
  if (head->kind != Kind::constant) return nullptr;
  if (Term next = compute(term)) return next;
  if (Term next = unfold_and_compute(term)) return next;
  if (names.contains(head->name)) return unfold(term);
  if (head == term || !std::ranges::all_of(arguments_of(term), is_literal)) return nullptr;
  Term value = head_normal(term);
  return is_literal(value) ? value : nullptr;
}

Term Reducer::simplify(Term term, const Names& names) {
  std::unordered_map<Term, Term> done;
  std::function<Term(Term)> visit;
  const auto visit_parts = [&](Term part) {
    if (part->kind != Kind::apply) return map_parts(part, visit);
    Terms arguments = arguments_of(part);
    for (Term& argument : arguments) argument = visit(argument);
    return logic::apply(head_of(part), arguments);
  };
  visit = [&](Term part) {
    if (const auto found = done.find(part); found != done.end()) return found->second;
    const Nesting nested;
    spend_step();
    // A `match` or an `if` is decided first, to spare the work on the branches not taken.
    Term next = head_of(part)->kind == Kind::variable ? nullptr : compute(part);
    if (next != nullptr) return done[part] = visit(next);
    Term result = visit_parts(part);
    next = simplify_head(result, names);
    return done[part] = next == nullptr ? result : visit(next);
  };
  return visit(holes_.instantiate(term));
}

Term Reducer::applied_type(Term type, const Terms& arguments) {
  for (Term argument : arguments) {
    if (type == nullptr) return nullptr;
    if (type->kind != Kind::pi) type = head_normal(type);
    type = type->kind == Kind::pi ? holes_.open(type, argument) : nullptr;
  }
  return type;
}

Term Reducer::sort_of(Term type) {
  Term sort = type_of(holes_.instantiate(type));
  if (sort != nullptr) sort = head_normal(sort);
  return sort != nullptr && sort->kind == Kind::sort ? sort : nullptr;
}

Term Reducer::type_of(Term term) {
  const Nesting nested;
  switch (term->kind) {
    case Kind::variable: {
      const auto found = variables_.find(term);
      return found == variables_.end() ? nullptr : found->second.type;
    }
    case Kind::hole: return holes_[term].type;
    case Kind::sort: return logic::sort(term->id + 1);
    case Kind::constant: return environment_.at(term->name).type;
    case Kind::integer: return logic::constant("Z");
    case Kind::let: return type_of(compute(term));
    case Kind::apply: return applied_type(type_of(head_of(term)), arguments_of(term));
    case Kind::pi: {
      record({term->parts[0], term->parts[1]});
      Term result = sort_of(term->parts[2]);
      if (result == nullptr || result->id == 0) return result;
      Term domain = sort_of(term->parts[1]);
      return domain != nullptr && domain->id > result->id ? domain : result;
    }
    default: return nullptr;
  }
}

}  // namespace fpcc::language
