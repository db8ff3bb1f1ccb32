// Walks over terms and expressions.
#include "producer/c/syntax/queries.hpp"

#include <algorithm>

namespace fpcc::c {
namespace {

constexpr std::size_t max_visited = 10'000;

// In `a[i]` and `*a`, the decay of the array `a`. Otherwise null.
const Expression* subscripted(const Expression& place) {
  if (place.kind != Expression::pointee) return nullptr;
  const Expression* pointer = place.operands[0];
  if (pointer->kind == Expression::binary) pointer = pointer->operands[0];
  return pointer->kind == Expression::decay ? pointer : nullptr;
}

void expose(const Expression* place) {
  while (place->kind == Expression::member || subscripted(*place) != nullptr)
    place = (place->kind == Expression::member ? place : subscripted(*place))->operands[0];
  if (place->variable != nullptr) place->variable->is_exposed = true;
}

// A signature cannot give a buffer to a pointer that is kept in memory.
bool has_inner_buffer(const Term& requirement) {
  return std::ranges::any_of(validities_in(requirement), [](const Term* valid) {
    const Term* pointer = &pointer_of(*valid);
    while (pointer->kind == Term::member) pointer = pointer->operands.data();
    return pointer->kind == Term::pointee ||
           (pointer->kind == Term::named && pointer->variable->is_static);
  });
}

}  // namespace

std::vector<const Term*> validities_in(const Term& claim) {
  std::vector<const Term*> found;
  std::vector pending{&claim};
  for (std::size_t i = 0; i < pending.size() && i < max_visited; ++i) {
    const Term& term = *pending[i];
    if (is_validity(term)) found.push_back(&term);
    if (term.kind == Term::call && !term.definition->is_recursive())
      pending.push_back(&term.definition->body);
    if (term.kind == Term::both)
      for (const Term& part : term.operands) pending.push_back(&part);
  }
  return found;
}

const Term& pointer_of(const Term& valid) {
  const Term* pointer = valid.operands.data();
  while (pointer->kind == Term::binary ||
         (pointer->kind == Term::convert && is_pointer(pointer->operands[0])))
    pointer = pointer->operands.data();
  return *pointer;
}

const Variable* root_of(const Term& place) {
  if (place.kind == Term::named) return place.variable;
  return place.operands.empty() || place.kind == Term::call ? nullptr : root_of(place.operands[0]);
}

bool is_automatic(const Term& place) {
  if (place.kind == Term::named) return !place.variable->is_static;
  if (place.kind == Term::member) return is_automatic(place.operands[0]);
  if (place.kind != Term::pointee) return false;
  const Term& pointer = pointer_of(place);
  return pointer.kind == Term::address && is_automatic(pointer.operands[0]);
}

void classify(Unit& unit) {
  std::set<const Expression*> only_subscripted;
  for (const Expression& each : unit.expressions) only_subscripted.insert(subscripted(each));
  for (const Expression& each : unit.expressions)
    if (each.kind == Expression::assign || each.kind == Expression::update ||
        each.kind == Expression::postfix || each.kind == Expression::address ||
        (each.kind == Expression::decay && !only_subscripted.contains(&each)))
      expose(each.operands[0]);
  for (Definition& each : unit.definitions) {
    const Contract& contract = each.contract;
    each.is_modular = !contract.frames.empty() || contract.measure ||
                      (!contract.postconditions.empty() &&
                       std::ranges::none_of(contract.preconditions, has_inner_buffer));
  }
}

}  // namespace fpcc::c
