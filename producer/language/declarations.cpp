#include "producer/language/declarations.hpp"

#include <algorithm>

namespace fpcc::language {
namespace {

using logic::Declaration;

Elaborator::TacticRunner tactic_runner(const SolverSource& solver) {
  return [&solver](Elaborator& elaborator, const Syntax& block, const Goal& goal) {
    Tactics(elaborator, solver).prove(block, goal);
  };
}

std::vector<Local> bind_all(Elaborator& elaborator, const Syntax& binders, Context& context) {
  std::vector<Local> locals;
  for (const Syntax& binder : binders.parts) locals.push_back(elaborator.bind(binder, context));
  return locals;
}

std::vector<bool> implicit_marks(const Syntax& binders) {
  std::vector<bool> marks;
  for (const Syntax& binder : binders.parts) marks.push_back(binder.form == Form::implicit_binder);
  return marks;
}

void require_new(const Syntax& name, const Environment& environment, Names& taken) {
  if (name.text == "_" || name.text == "Prop" || name.text == "Type" ||
      name.text.find('.') != std::string::npos)
    throw Mistake{name.at, "`" + name.text + "` cannot be declared"};
  if (environment.find(name.text) != nullptr || !taken.insert(name.text).second)
    throw Mistake{name.at, "`" + name.text + "` is declared already"};
}

void add_constructors(const Syntax& syntax, Elaborator& elaborator, const Context& context,
                      Term arity, Declaration& declaration) {
  if (conclusion_of(arity)->kind != Kind::sort)
    throw Mistake{syntax[2].at, "the type of an inductive must end in Prop or Type"};
  const Local self = elaborator.reducer.declare(declaration.name, arity);
  declaration.self = self.variable;
  Names taken{declaration.name};
  for (const Syntax& constructor : syntax[3].parts) {
    require_new(constructor, elaborator.environment, taken);
    Context inner = context.with(self);
    const std::vector<Local> fields = bind_all(elaborator, constructor[0], inner);
    const Syntax family{Form::name, constructor.at, declaration.name};
    Term result = elaborator.type(constructor[1].present() ? constructor[1] : family, inner);
    elaborator.run_waiting(0);
    if (head_of(conclusion_of(result)) != self.variable)
      throw Mistake{constructor.at, "a constructor must give a `" + declaration.name + "`"};
    declaration.constructors.push_back(
        {constructor.text, elaborator.complete(pis(fields, result))});
  }
}

}  // namespace

Declaration elaborate_declaration(const Syntax& syntax, const Environment& environment,
                                  const SolverSource& solver, bool with_proof) {
  Names taken;
  require_new(syntax[0], environment, taken);
  Elaborator elaborator(environment, tactic_runner(solver));
  Declaration declaration{.name = syntax[0].text};
  Context context;
  const std::vector<Local> locals = bind_all(elaborator, syntax[1], context);
  Term type = syntax[2].present() ? elaborator.type(syntax[2], context) : nullptr;
  elaborator.run_waiting(0);
  if (syntax.text != "define") elaborator.complete(pis(locals, type));
  if (syntax.text == "inductive") {
    declaration.form = Declaration::inductive;
    declaration.parameters = locals.size();
    add_constructors(syntax, elaborator, context, type, declaration);
  } else if (syntax.text == "define" || with_proof) {
    if (syntax.text == "define") declaration.form = Declaration::definition;
    const Typed value = type != nullptr ? Typed{elaborator.check(syntax[3], context, type), type}
                                        : elaborator.infer(syntax[3], context);
    elaborator.run_waiting(0);
    type = value.type;
    declaration.value = elaborator.complete(lambdas(variables_of(locals), value.term));
  }
  declaration.type = elaborator.complete(pis(locals, type));
  return declaration;
}

Typed elaborate_term(const Syntax& syntax, const Environment& environment,
                     const SolverSource& solver, const std::vector<Local>& variables,
                     Term expected) {
  Elaborator elaborator(environment, tactic_runner(solver));
  const Context context(variables);
  for (const Local& local : variables) elaborator.reducer.record(local);
  const Typed result = expected != nullptr
                           ? Typed{elaborator.check(syntax, context, expected), expected}
                           : elaborator.infer(syntax, context);
  elaborator.run_waiting(0);
  return {elaborator.complete(result.term), elaborator.complete(result.type)};
}

void enter_declaration(const Syntax& syntax, const Declaration& declaration,
                       Environment& environment) {
  environment.add(declaration);
  const std::vector<bool> marks = implicit_marks(syntax[1]);
  if (declaration.form != Declaration::inductive) {
    environment.at(declaration.name).implicit = marks;
    return;
  }
  for (const Syntax& constructor : syntax[3].parts) {
    std::vector<bool>& implicit = environment.at(constructor.text).implicit = marks;
    for (const bool mark : implicit_marks(constructor[0])) implicit.push_back(mark);
  }
}

void obey_directive(const Syntax& syntax, Environment& environment) {
  const bool is_implicit = syntax.text == "implicit";
  for (std::size_t i = 0; i < syntax.parts.size(); i += is_implicit ? 2 : 1) {
    const Syntax& name = syntax[i];
    if (environment.find(name.text) == nullptr)
      throw Mistake{name.at, "unknown name `" + name.text + "`"};
    Constant& constant = environment.at(name.text);
    if (!is_implicit) {
      if (constant.value == nullptr)
        throw Mistake{name.at, "`" + name.text + "` is not a definition"};
      environment.transparent.insert(name.text);
      continue;
    }
    std::vector<bool> marks;
    for (Term type = constant.type; std::to_string(marks.size()) != syntax[i + 1].text;) {
      if (type->kind != Kind::pi)
        throw Mistake{syntax[i + 1].at, "`" + name.text + "` has fewer arguments than that"};
      type = type->parts[2];
      marks.push_back(true);
    }
    constant.implicit = marks;
  }
}

}  // namespace fpcc::language
