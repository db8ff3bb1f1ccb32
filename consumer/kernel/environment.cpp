#include "consumer/kernel/environment.hpp"

namespace fpcc::kernel {

Environment::Environment(Budget& budget) : terms(budget) {
  const auto primitive = [&](Constant::Role role, const char* name, const Term* type,
                             std::size_t arity) {
    Constant* constant = add(role, name, type);
    constant->arity = arity;
    return primitives_.emplace_back(constant);
  };
  const auto bound = [&](std::size_t index) { return terms.variable(index); };
  const Term* type = terms.sort(type_sort);
  const Term* prop = terms.sort(prop_sort);
  const Term* z = builtins_.integers = terms.global(primitive(Constant::integers, "Z", type, 0));
  builtins_.le = primitive(Constant::le, "le", terms.pi(z, terms.pi(z, prop)), 0);
  const Term* binary = terms.pi(z, terms.pi(z, z));
  primitive(Constant::add, "add", binary, 2);
  primitive(Constant::sub, "sub", binary, 2);
  primitive(Constant::mul, "mul", binary, 2);
  primitive(Constant::div, "div", binary, 2);
  primitive(Constant::mod, "mod", binary, 2);
  primitive(Constant::land, "land", binary, 2);
  // ifle : forall A : Type, Z -> Z -> A -> A -> A
  const Term* branches = terms.pi(bound(2), terms.pi(bound(3), bound(4)));
  primitive(Constant::ifle, "ifle", terms.pi(type, terms.pi(z, terms.pi(z, branches))), 5);
  // inductive Eq (A : Type) (a : A) : A -> Prop | refl : Eq a
  const Constants equality = declare({"Eq",
                                      terms.pi(type, terms.pi(bound(0), terms.pi(bound(1), prop))),
                                      2,
                                      {{"refl", terms.apply(bound(0), {bound(1)})}}});
  builtins_.equality = equality[0];
  primitives_.insert(primitives_.end(), equality.begin(), equality.end());
}

Constant* Environment::add(Constant::Role role, std::string_view name, const Term* type) {
  const std::span<char> kept = terms.copy<char>(name);
  return terms.make(Constant{role, {kept.data(), kept.size()}, type, nullptr, ++declared_});
}

const Constant* Environment::add_checked(Constant::Role role, std::string_view name,
                                         const Term* type, const Term* value) {
  Checker checker(builtins_, terms.budget());
  checker.sort_of(type, {});
  if (role != Constant::axiom) checker.check(value, checker.evaluate(type, nullptr), {});
  Constant* constant = add(role, name, type);
  constant->value = value;
  return constant;
}

const Constant* Environment::define(std::string_view name, const Term* type, const Term* value) {
  return add_checked(Constant::definition, name, type, value);
}

const Constant* Environment::prove(std::string_view name, const Term* type, const Term* value) {
  return add_checked(Constant::lemma, name, type, value);
}

const Constant* Environment::assume(std::string_view name, const Term* type) {
  require(!primitives_.empty(), "an axiom cannot be added");
  return add_checked(Constant::axiom, name, type, nullptr);
}

}  // namespace fpcc::kernel
