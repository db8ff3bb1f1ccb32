// Elaborates one declaration, and enters it in the environment.
#pragma once

#include "producer/language/tactics.hpp"

namespace fpcc::language {

// Leaves a lemma's value null unless `with_proof`. An axiom is such a lemma.
logic::Declaration elaborate_declaration(const Syntax& syntax, const Environment& environment,
                                         const SolverSource& solver, bool with_proof);
Typed elaborate_term(const Syntax& syntax, const Environment& environment,
                     const SolverSource& solver, const std::vector<Local>& variables,
                     Term expected);

void enter_declaration(const Syntax& syntax, const logic::Declaration& declaration,
                       Environment& environment);
void obey_directive(const Syntax& syntax, Environment& environment);

}  // namespace fpcc::language
