// Elaborates `if`, `select` and `match`, to the same terms as the reader of policy/logic.
#include <algorithm>

#include "producer/language/elaborator.hpp"

namespace fpcc::language {
namespace {

Term balanced(Term type, Term key, const mpz_class& first, const Terms& choices) {
  if (choices.size() == 1) return choices[0];
  const std::size_t half = choices.size() / 2;
  return logic::call("ifle", {type, key, logic::integer(first + half - 1),
                              balanced(type, key, first, slice(choices, 0, half)),
                              balanced(type, key, first + half, slice(choices, half))});
}

}  // namespace

const Syntax* find_arm(const Syntax& arms, const Constant& family, const std::string& constructor) {
  const Syntax* found = nullptr;
  for (const Syntax& arm : arms.parts) {
    if (arm.text != "_" && std::ranges::count(family.constructors, arm.text) == 0)
      throw Mistake{arm.at, "`" + arm.text + "` is not a constructor of `" + family.family + "`"};
    if (&*std::ranges::find(arms.parts, arm.text, &Syntax::text) != &arm)
      throw Mistake{arm.at, "there are two cases for `" + arm.text + "`"};
    if (arm.text == constructor || (arm.text == "_" && found == nullptr)) found = &arm;
  }
  return found;
}

Term Elaborator::result_type(const Syntax& written, const Syntax& whole, const Context& context,
                             Term expected) {
  if (written.present()) return type(written, context);
  return expected != nullptr ? expected : holes.make("T", context, nullptr, whole.at);
}

Typed Elaborator::conditional(const Syntax& syntax, const Context& context, Term expected) {
  Term test = check(syntax[0], context, logic::sort(0));
  if (!logic::is_call(test, "le", 2))
    throw Mistake{syntax[0].at, "`if` needs a comparison with <, <=, > or >="};
  Term result = result_type(syntax[1], syntax, context, expected);
  return {
      logic::call("ifle", {result, test->parts[1], test->parts[2],
                           check(syntax[2], context, result), check(syntax[3], context, result)}),
      result};
}

Typed Elaborator::select(const Syntax& syntax, const Context& context, Term expected) {
  Term key = check(syntax[0], context, logic::constant("Z"));
  Term result = result_type(syntax[2], syntax, context, expected);
  const std::vector<Syntax>& arms = syntax[3].parts;
  if (arms.empty()) throw Mistake{syntax.at, "`select` needs a case"};
  const auto number = [&](const Syntax& arm) {
    return infer({Form::number, arm.at, arm.text}, context).term->number;
  };
  Terms choices;
  for (const Syntax& arm : arms) {
    if (number(arm) != number(arms[0]) + choices.size())
      throw Mistake{arm.at, "the cases of `select` must count up by one"};
    choices.push_back(check(arm[1], context, result));
  }
  return {balanced(result, key, number(arms[0]), choices), result};
}

// An arm names the fields, then the results of the match on the recursive ones. Names at the end
// may be left out.
Term Elaborator::match_arm(const Syntax& arm, Term constructor, const Context& context,
                           Term result) {
  const std::vector<Syntax>& names = arm[0].parts;
  Context inner = context;
  Terms variables;
  const auto name_next = [&](Term type) {
    const std::size_t index = variables.size();
    const Local local = reducer.declare(index < names.size() ? names[index].text : "_", type);
    variables.push_back(local.variable);
    inner = inner.with(local);
  };
  const std::vector<bool>& is_recursive = environment.find_head(constructor)->recursive;
  Terms recursive;
  for (Term type = reducer.type_of(constructor); variables.size() < is_recursive.size();) {
    if (is_recursive[variables.size()]) recursive.push_back(type->parts[1]);
    name_next(type->parts[1]);
    type = holes.open(type, variables.back());
  }
  for (Term type : recursive) {
    std::vector<Local> bound;
    for (; type->kind == Kind::pi; type = type->parts[2])
      bound.push_back({type->parts[0], type->parts[1]});
    name_next(pis(bound, result));
  }
  if (names.size() > variables.size())
    throw Mistake{names[variables.size()].at,
                  "too many names: `" + arm.text + "` takes " + std::to_string(variables.size())};
  return lambdas(variables, check(arm[1], inner, result));
}

Typed Elaborator::match(const Syntax& syntax, const Context& context, Term expected) {
  Term stated = syntax[1].present() ? type(syntax[1], context) : nullptr;
  const Typed subject = stated != nullptr ? Typed{check(syntax[0], context, stated), stated}
                                          : infer(syntax[0], context);
  Term shape = reducer.head_normal(subject.type);
  const Constant* family = environment.find_head(shape, Role::family);
  if (family == nullptr)
    throw Mistake{syntax[0].at, "`match` needs an inductive type, not " + show(subject.type)};
  Term result = result_type(syntax[2], syntax, context, expected);
  Terms arguments = slice(arguments_of(shape), 0, family->parameters);
  const Terms parameters = arguments;
  arguments.push_back(lambdas(Terms(family->indices + 1, logic::unused()), result));
  for (const std::string& name : family->constructors) {
    const Syntax* arm = find_arm(syntax[3], *family, name);
    if (arm == nullptr) throw Mistake{syntax.at, "there is no case for `" + name + "`"};
    arguments.push_back(match_arm(*arm, logic::call(name, parameters), context, result));
  }
  arguments = joined(arguments, slice(arguments_of(shape), family->parameters));
  arguments.push_back(subject.term);
  const char* eliminator = reducer.is_proposition(result) ? ".ind" : ".rec";
  return {logic::call(family->family + eliminator, arguments), result};
}

}  // namespace fpcc::language
