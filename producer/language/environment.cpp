#include "producer/language/environment.hpp"

#include <algorithm>
#include <utility>

#include "producer/language/holes.hpp"

namespace fpcc::language {
namespace {

// The variables and domains of the leading pis, which are taken off `type`.
std::vector<Local> peel(Term& type, std::size_t most = SIZE_MAX) {
  std::vector<Local> locals;
  for (; type->kind == Kind::pi && locals.size() < most; type = type->parts[2]) {
    Term variable = type->parts[0];
    locals.push_back(
        {variable == logic::unused() ? logic::fresh_variable("x") : variable, type->parts[1]});
  }
  return locals;
}

// forall fields, (the motive of each recursive field) -> the motive of the constructed value
Term case_type(const logic::Constructor& constructor, const Terms& parameters, Term self,
               Term motive) {
  Term result = constructor.type;
  const std::vector<Local> fields = peel(result);
  Term constructed = logic::call(constructor.name, joined(parameters, variables_of(fields)));
  Term claim = logic::apply(motive, joined(arguments_of(result), {constructed}));
  for (std::size_t i = fields.size(); i-- > 0;) {
    Term type = fields[i].type;
    const std::vector<Local> bound = peel(type);
    if (head_of(type) != self) continue;
    Term smaller = logic::apply(fields[i].variable, variables_of(bound));
    claim = logic::implies(pis(bound, logic::apply(motive, joined(arguments_of(type), {smaller}))),
                           claim);
  }
  return pis(fields, claim);
}

}  // namespace

std::size_t Constant::case_binders() const {
  return recursive.size() + static_cast<std::size_t>(std::ranges::count(recursive, true));
}

const Constant* Environment::find(std::string_view name) const {
  const auto found = constants_.find(name);
  return found == constants_.end() ? nullptr : &found->second;
}

const Constant* Environment::find_head(Term term) const {
  return head_of(term)->kind == Kind::constant ? find(head_of(term)->name) : nullptr;
}

const Constant* Environment::find_head(Term term, Role role) const {
  const Constant* constant = find_head(term);
  return constant != nullptr && constant->role == role ? constant : nullptr;
}

const Constant& Environment::at(std::string_view name) const {
  const Constant* constant = find(name);
  if (constant == nullptr) throw Mistake{{}, "unknown name `" + std::string(name) + "`"};
  return *constant;
}

Constant& Environment::at(std::string_view name) {
  return const_cast<Constant&>(std::as_const(*this).at(name));
}

void Environment::add(const std::string& name, Constant constant) {
  constant.order = constants_.size() + 1;
  constants_.emplace(name, std::move(constant));
}

void Environment::add(const logic::Declaration& declaration) {
  if (declaration.form == logic::Declaration::inductive) return add_inductive(declaration);
  const bool unfolds = declaration.form == logic::Declaration::definition;
  add(declaration.name, {declaration.type, unfolds ? declaration.value : nullptr});
}

void Environment::add_inductive(const logic::Declaration& declaration) {
  Term rest = declaration.type;
  const std::vector<Local> parameters = peel(rest, declaration.parameters);
  const std::vector<Local> indices = peel(rest);
  Term family = logic::call(declaration.name, variables_of(parameters));
  Constant member{
      .family = declaration.name, .parameters = parameters.size(), .indices = indices.size()};
  for (const logic::Constructor& constructor : declaration.constructors)
    member.constructors.push_back(constructor.name);
  const auto add_member = [&](const std::string& name, Role role, Term type) {
    member.role = role;
    member.type =
        replace(type, [&](Term part) { return part == declaration.self ? family : nullptr; });
    add(name, member);
  };
  add_member(declaration.name, Role::family, declaration.type);
  for (const logic::Constructor& constructor : declaration.constructors) {
    add_member(constructor.name, Role::constructor, pis(parameters, constructor.type));
    Term type = constructor.type;
    for (const Local& field : peel(type))
      at(constructor.name)
          .recursive.push_back(head_of(conclusion_of(field.type)) == declaration.self);
  }

  std::vector<Local> subject = indices;
  subject.push_back({logic::fresh_variable("x"), logic::apply(family, variables_of(indices))});
  for (std::size_t level = 0; level < 2; ++level) {
    Term motive = logic::fresh_variable("motive");
    std::vector<Local> leading = parameters;
    leading.push_back({motive, pis(subject, logic::sort(level))});
    for (const logic::Constructor& constructor : declaration.constructors)
      leading.push_back({logic::unused(), case_type(constructor, variables_of(parameters),
                                                    declaration.self, motive)});
    add_member(declaration.name + (level == 0 ? ".ind" : ".rec"), Role::eliminator,
               pis(leading, pis(subject, logic::apply(motive, variables_of(subject)))));
  }
}

}  // namespace fpcc::language
