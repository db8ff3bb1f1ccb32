#include "producer/logic/trusted.hpp"

namespace fpcc::logic {
namespace {

Term with_names(const kernel::Term* term, std::vector<Term>& scope) {
  using Source = kernel::Term;
  switch (term->kind) {
    case Source::variable: return scope.at(scope.size() - 1 - term->index);
    case Source::sort: return sort(term->index);
    case Source::global: return constant(term->constant->name, term->index);
    case Source::integer: return integer(mpz_class(term->number));
    default: break;
  }
  Term variable = nullptr;
  std::vector<Term> parts;
  for (std::size_t i = 0; i < term->parts.size(); ++i) {
    if (binds(term, i)) scope.push_back(variable = fresh_variable("x"));
    parts.push_back(with_names(term->parts[i], scope));
    if (binds(term, i)) scope.pop_back();
  }
  switch (term->kind) {
    case Source::pi: return pi(variable, parts[0], parts[1]);
    case Source::lambda: return lambda(variable, parts[0]);
    case Source::let:
      return let(variable, parts[0], parts[1], parts.size() == 3 ? parts[2] : nullptr);
    case Source::apply: return logic::apply(parts[0], {parts.begin() + 1, parts.end()});
    default: return linear(parts);
  }
}

}  // namespace

Theory::Theory() : budget_({}), logic_(budget_), environment_(logic_.environment, budget_) {
  for (const auto& [name, constant] : logic_.constants) {
    names_.emplace_back(name);
    constants_.emplace(name, constant);
  }
}

Encoded Theory::add(const Declaration& declaration) {
  Encoded encoded = encode(declaration);
  add(encoded);
  return encoded;
}

void Theory::add(Encoded& declaration) {
  for (const std::string& name : declaration.declares)
    if (find(name) != nullptr) throw Error(Failure::unusable, "`" + name + "` is declared twice");
  kernel::Constants table;
  for (const std::string& name : declaration.uses) {
    if (find(name) == nullptr) throw Error(Failure::unusable, "`" + name + "` is not declared");
    table.push_back(find(name));
  }
  Names names = declaration.uses;
  CheckedDeclarations checked;
  budget_ = Budget({});
  check_declarations(write_section({declaration}, names), logic_, environment_, checked, table);
  declaration.declares.resize(table.size() - declaration.uses.size());
  for (std::size_t i = 0; i < declaration.declares.size(); ++i)
    constants_[names_.emplace_back(declaration.declares[i])] = table[declaration.uses.size() + i];
}

const kernel::Constant* Theory::find(std::string_view name) const {
  const auto found = constants_.find(name);
  return found == constants_.end() ? nullptr : found->second;
}

Term Theory::named(const kernel::Term* term, std::vector<Term> scope) {
  return with_names(term, scope);
}

}  // namespace fpcc::logic
