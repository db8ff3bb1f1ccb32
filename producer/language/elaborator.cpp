#include "producer/language/elaborator.hpp"

#include <algorithm>
#include <array>

#include "producer/language/printer.hpp"

namespace fpcc::language {
namespace {

Term prop() { return logic::sort(0); }
Term integers() { return logic::constant("Z"); }

mpz_class number_in(std::string_view text) {
  if (text.starts_with('-')) return -number_in(text.substr(1));
  return text.starts_with("0x") ? mpz_class(std::string(text.substr(2)), 16)
                                : mpz_class(std::string(text), 10);
}

// Whether the term says too little about its type to guide the other arguments.
bool needs_expected_type(const Syntax& syntax) {
  return syntax.form == Form::function || syntax.form == Form::tuple || syntax.form == Form::by ||
         syntax.is_name("refl");
}

std::string implicit_note(const Syntax& head, const std::vector<bool>& implicit) {
  if (std::ranges::count(implicit, true) == 0) return {};
  return "; to give its implicit arguments too, write `@" + head.text + "`";
}

}  // namespace

std::string Elaborator::show(Term term) {
  return print(holes.instantiate(term), {.environment = &environment});
}

Term stated_let(const Local& local, Term value, Term body) {
  return logic::let(local.variable, value, body, is_inferable(value) ? nullptr : local.type);
}

Term inferable(const Typed& value) {
  if (is_inferable(value.term)) return value.term;
  Term variable = logic::fresh_variable("it");
  return logic::let(variable, value.term, variable, value.type);
}

void Elaborator::run_waiting(std::size_t since) {
  for (std::size_t i = since; i < waiting_.size(); ++i) {
    const auto [block, goal] = waiting_[i];
    if (holes[goal.hole].value == nullptr) run_tactics_(*this, *block, goal);
  }
  drop_waiting(since);
}

Term Elaborator::complete(Term term, std::size_t since) {
  term = holes.instantiate(term);
  for (Term hole : holes.unfilled(term)) {
    const Hole& state = holes[hole];
    if (state.age < since) continue;
    throw Mistake{state.at, "cannot infer `" + hole->name + "`" +
                                (state.type == nullptr ? ", a type" : " : " + show(state.type))};
  }
  return term;
}

Typed Elaborator::infer(const Syntax& syntax, const Context& context) {
  return elaborate(syntax, context, nullptr);
}

Term Elaborator::check(const Syntax& syntax, const Context& context, Term type) {
  const Typed found = elaborate(syntax, context, type);
  require_type(syntax, found, type);
  return found.term;
}

void Elaborator::require_type(const Syntax& syntax, const Typed& found, Term expected) {
  if (unifier.unify(found.type, expected)) return;
  throw Mistake{syntax.at, "wrong type\n  the term: " + show(found.term) + "\n  has type: " +
                               show(found.type) + "\n  expected: " + show(expected)};
}

Term Elaborator::type(const Syntax& syntax, const Context& context) {
  if (!syntax.present() || syntax.is_name("_")) return holes.make("T", context, nullptr, syntax.at);
  const Typed found = infer(syntax, context);
  Term sort = reducer.head_normal(found.type);
  if (sort->kind != Kind::sort && !unifier.unify(sort, prop()))
    throw Mistake{syntax.at, "expected a type, found " + show(found.term) + " : " + show(sort)};
  return found.term;
}

Local Elaborator::bind(const Syntax& binder, Context& context) {
  const Local local = reducer.declare(
      binder.text, binder[0].present() ? type(binder[0], context)
                                       : holes.make(binder.text, context, nullptr, binder.at));
  context = context.with(local);
  return local;
}

Typed Elaborator::elaborate(const Syntax& syntax, const Context& context, Term expected) {
  const Nesting nested;
  const auto expected_or_hole = [&] {
    return expected != nullptr ? expected : holes.make("T", context, nullptr, syntax.at);
  };
  switch (syntax.form) {
    case Form::name:
      if (syntax.text == "_") {
        Term type = expected_or_hole();
        return {holes.make("_", context, type, syntax.at), type};
      }
      [[fallthrough]];
    case Form::explicit_name: return application(syntax, {}, context, expected);
    case Form::application:
      return application(syntax[0], std::span(syntax.parts).subspan(1), context, expected);
    case Form::number: return {logic::integer(number_in(syntax.text)), integers()};
    case Form::infix: return infix(syntax, context);
    case Form::forall:
    case Form::exists: return quantifier(syntax, context);
    case Form::function: return function(syntax, context, expected);
    case Form::let: return let(syntax, context, expected);
    case Form::conditional: return conditional(syntax, context, expected);
    case Form::select: return select(syntax, context, expected);
    case Form::match: return match(syntax, context, expected);
    case Form::tuple: return {tuple(syntax.parts, context, expected_or_hole()), expected};
    case Form::ascription: {
      Term stated = type(syntax[1], context);
      return {inferable({check(syntax[0], context, stated), stated}), stated};
    }
    case Form::by: {
      Term target = expected_or_hole();
      Term hole = holes.make("proof", context, target, syntax.at);
      waiting_.emplace_back(&syntax, Goal{hole, context, target});
      return {hole, target};
    }
    default: throw Mistake{syntax.at, "a named argument must follow a function"};
  }
}

Typed Elaborator::name(const Syntax& syntax, const Context& context) {
  if (const Local* local = context.find(syntax.text)) return {local->variable, local->type};
  if (syntax.text == "Prop") return {prop(), logic::sort(1)};
  if (syntax.text == "Type") return {logic::sort(1), logic::sort(2)};
  const Constant* constant = environment.find(syntax.text);
  if (constant == nullptr) throw Mistake{syntax.at, "unknown name `" + syntax.text + "`"};
  return {logic::constant(syntax.text), constant->type};
}

// Arguments on which no later type depends are put off until the result has met the expected type.
Typed Elaborator::application(const Syntax& head, std::span<const Syntax> arguments,
                              const Context& context, Term expected) {
  const bool is_name = head.form == Form::name || head.form == Form::explicit_name;
  const Typed function = is_name ? name(head, context) : infer(head, context);
  const bool has_implicit = head.form == Form::name && function.term->kind == Kind::constant;
  const std::vector<bool> none;
  const std::vector<bool>& implicit = has_implicit ? environment.at(head.text).implicit : none;
  std::vector<const Syntax*> named;
  std::vector<const Syntax*> positional;
  for (const Syntax& argument : arguments)
    (argument.form == Form::named_argument ? named : positional).push_back(&argument);

  struct Later {
    std::size_t index;
    const Syntax* syntax;
    Term type;
  };
  std::vector<Later> later;
  Terms given;
  const auto catch_up = [&] {
    for (const bool is_guided : {false, true})
      for (const Later& item : later)
        if (needs_expected_type(*item.syntax) == is_guided)
          given[item.index] = check(*item.syntax, context, item.type);
    later.clear();
  };

  Term type = function.type;
  for (std::size_t used = 0;;) {
    const bool is_implicit = given.size() < implicit.size() && implicit[given.size()];
    if (!is_implicit && used == positional.size() && named.empty()) break;
    if (type->kind != Kind::pi && reducer.head_normal(type)->kind != Kind::pi) catch_up();
    Term shape = reducer.head_normal(type);
    if (shape->kind != Kind::pi) {
      if (!named.empty())
        throw Mistake{named[0]->at, "there is no argument called `" + named[0]->text + "`"};
      throw Mistake{used < positional.size() ? positional[used]->at : head.at,
                    "too many arguments: " + show(logic::apply(function.term, given)) +
                        " has type " + show(type) + implicit_note(head, implicit)};
    }
    Term variable = shape->parts[0];
    const Syntax* syntax = nullptr;
    if (const auto found = std::ranges::find(named, variable->name, &Syntax::text);
        found != named.end()) {
      syntax = (*found)->parts.data();
      named.erase(found);
    } else if (!is_implicit && used < positional.size()) {
      syntax = positional[used++];
    }
    Term rest = shape->parts[2];
    if (syntax == nullptr || syntax->is_name("_")) {
      given.push_back(holes.make(variable->name, context, shape->parts[1],
                                 syntax == nullptr ? head.at : syntax->at));
    } else if (occurs(variable, rest)) {
      given.push_back(check(*syntax, context, shape->parts[1]));
    } else {
      later.push_back({given.size(), syntax, shape->parts[1]});
      given.push_back(logic::unused());
    }
    type = occurs(variable, rest) ? holes.open(shape, given.back()) : rest;
  }
  type = holes.instantiate(type);
  const bool is_guess = type->kind == Kind::apply && head_of(type)->kind == Kind::hole;
  if (expected != nullptr && !later.empty() && !is_guess) unifier.unify(type, expected);
  catch_up();
  return {holes.beta(function.term, given), holes.instantiate(type)};
}

Typed Elaborator::infix(const Syntax& syntax, const Context& context) {
  const std::string& symbol = syntax.text;
  if (symbol == "->") return pi({logic::unused(), type(syntax[0], context)}, syntax[1], context);
  if (symbol == "=" || symbol == "!=") {
    const Typed left = infer(syntax[0], context);
    Term equal = logic::call("Eq", {left.type, left.term, check(syntax[1], context, left.type)});
    return {symbol == "=" ? equal : logic::call("not", {equal}), prop()};
  }
  const bool is_connective = symbol == "/\\" || symbol == "\\/" || symbol == "<->";
  Term a = check(syntax[0], context, is_connective ? prop() : integers());
  Term b = check(syntax[1], context, is_connective ? prop() : integers());
  if (symbol == "/\\") return {logic::conjunction(a, b), prop()};
  if (symbol == "\\/") return {logic::disjunction(a, b), prop()};
  if (symbol == "<->")
    return {logic::conjunction(logic::implies(a, b), logic::implies(b, a)), prop()};
  if (symbol[0] == '>') std::swap(a, b);
  if (symbol[0] == '>' || symbol[0] == '<')
    return {symbol.size() == 2 ? logic::le(a, b) : logic::lt(a, b), prop()};
  constexpr std::array<std::string_view, 5> names{"add", "sub", "mul", "div", "mod"};
  return {logic::call(names.at(std::string_view("+-*/%").find(symbol)), {a, b}), integers()};
}

Typed Elaborator::pi(const Local& local, const Syntax& body, const Context& inner) {
  Term result = logic::pi(local.variable, local.type, type(body, inner));
  Term sort = reducer.sort_of(result);
  return {result, sort != nullptr ? sort : prop()};
}

Typed Elaborator::quantifier(const Syntax& syntax, const Context& context) {
  Context inner = context;
  const Local local = bind(syntax[0], inner);
  if (syntax.form == Form::forall) return pi(local, syntax[1], inner);
  Term predicate = logic::lambda(local.variable, check(syntax[1], inner, prop()));
  return {logic::call("Exists", {local.type, predicate}), prop()};
}

Typed Elaborator::function(const Syntax& syntax, const Context& context, Term expected) {
  Context inner = context;
  const Local local = bind(syntax[0], inner);
  Term shape = expected == nullptr ? nullptr : reducer.head_normal(expected);
  if (shape == nullptr || head_of(shape)->kind == Kind::hole) {
    const Typed body = infer(syntax[1], inner);
    return {logic::lambda(local.variable, body.term),
            logic::pi(local.variable, local.type, body.type)};
  }
  if (shape->kind != Kind::pi)
    throw Mistake{syntax[0].at, "expected " + show(expected) + ", found a function"};
  require_type(syntax[0], {local.variable, local.type}, shape->parts[1]);
  Term body = check(syntax[1], inner, holes.open(shape, local.variable));
  return {logic::lambda(local.variable, body), expected};
}

Typed Elaborator::let(const Syntax& syntax, const Context& context, Term expected) {
  Term stated = syntax[0][0].present() ? type(syntax[0][0], context) : nullptr;
  const Typed value = stated != nullptr ? Typed{check(syntax[1], context, stated), stated}
                                        : infer(syntax[1], context);
  const Local local = reducer.declare(syntax[0].text, value.type, value.term);
  if (expected != nullptr)
    return {stated_let(local, value.term, check(syntax[2], context.with(local), expected)),
            expected};
  const Typed body = infer(syntax[2], context.with(local));
  return {stated_let(local, value.term, body.term),
          holes.substitute(body.type, {{local.variable, value.term}})};
}

// The one constructor of the expected type. Its last field takes the items that are left over.
Term Elaborator::tuple(std::span<const Syntax> items, const Context& context, Term expected) {
  if (items.size() == 1) return check(items[0], context, expected);
  const Nesting nested;
  Term shape = reducer.head_normal(expected);
  const Constant* family = environment.find_head(shape, Role::family);
  if (family == nullptr || family->constructors.size() != 1)
    throw Mistake{items[0].at, "expected " + show(expected) + ", found a tuple"};
  Term constructor = logic::constant(family->constructors[0]);
  Terms given = slice(arguments_of(shape), 0, family->parameters);
  Term type = reducer.applied_type(reducer.type_of(constructor), given);
  const Syntax& first = items[0];
  while (type->kind == Kind::pi && !items.empty()) {
    const std::size_t taken = type->parts[2]->kind == Kind::pi ? 1 : items.size();
    given.push_back(tuple(items.first(taken), context, type->parts[1]));
    items = items.subspan(taken);
    type = holes.open(type, given.back());
  }
  if (!items.empty()) throw Mistake{first.at, "too many items for " + show(expected)};
  Term result = logic::apply(constructor, given);
  require_type(first, {result, type}, shape);
  return result;
}

}  // namespace fpcc::language
