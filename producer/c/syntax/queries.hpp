// Questions about the syntax tree that do not depend on how it is lowered.
#pragma once

#include "producer/c/syntax/tree.hpp"

namespace fpcc::c {

inline bool is_pointer(const Type* type) { return type != nullptr && type->kind == Type::pointer; }
inline bool is_pointer(const Term& term) { return is_pointer(term.type); }
inline bool is_validity(const Term& term) {
  return term.kind == Term::valid || term.kind == Term::valid_read;
}

// The `\valid` and `\valid_read` among its conjuncts, and those of the predicates that it calls.
std::vector<const Term*> validities_in(const Term& claim);
// The pointer that a `\valid` starts from.
const Term& pointer_of(const Term& valid);
// The variable that a location is part of or is reached from, or null.
const Variable* root_of(const Term& place);
// Whether the location is a local variable or a parameter, or a part of one.
bool is_automatic(const Term& place);

// Sets `is_exposed` and `is_modular`, once the whole source has been read.
void classify(Unit& unit);

}  // namespace fpcc::c
