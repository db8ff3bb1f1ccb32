// Reads types, signatures and hints, with the readers that policy files use.
#pragma once

#include <vector>

#include "producer/assembler/survey.hpp"

namespace fpcc::assembly {

// `intlist`, and every .type of the source.
Scope read_types(const Source& source, const Survey& survey);

Scope auxiliary_scope(const Symbols& symbols);

// Of a declaration that has one. Its label parameters have no distances yet.
Signature read_declared_signature(const Source& source, const Declaration& declaration,
                                  const Symbols& symbols, const Scope& types,
                                  const Scope& functions);

// Adds every .function and .lemma to the theory, and gives the names of the functions.
Scope read_theory(const Source& source, const Survey& survey, SourceTheory& theory);

// Of a .use.
Citation read_citation(const Source& source, const Declaration& declaration, const Symbols& symbols,
                       const Program& program, const Scope& parameters);

// The expression of a .variant, or of a .decreases, which may speak only of entry values.
Assertion read_variant(const Source& source, const Declaration& declaration, const Symbols& symbols,
                       const Program& program, const Scope& parameters);

// Of an .invariant, with the labels and types of `program` and the names in `parameters`.
std::vector<Assertion> read_hints(const Source& source, const Declaration& declaration,
                                  const Symbols& symbols, const Program& program,
                                  const Scope& parameters);

}  // namespace fpcc::assembly
