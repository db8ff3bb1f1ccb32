// Lemmas that are proved in the proof language, and the goals that are left for it.
#pragma once

#include "producer/lemmas/lemmas.hpp"

namespace fpcc::lemmas {

// That a call equals the function's body, with no proof yet.
Lemma equation_of(const NamedFunction& function);

bool has_explicit_proof(const SourceTheory& theory, const std::string& lemma);

// For each stated lemma, a constant that proves it, or null if the text has no proof of it.
// `equations` include those of the theory's functions, and `declarations` prove them. The text's
// own declarations are appended. Throws if one of them is wrong.
Terms check_explicit_proofs(const SourceTheory& theory, const std::vector<Lemma>& equations,
                            std::vector<logic::Encoded>& declarations);

// The lemma in the proof language with its proof left open, and what that proof may use.
std::string open_goal(const SourceTheory& theory, std::size_t lemma);

}  // namespace fpcc::lemmas
