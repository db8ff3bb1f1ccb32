// Reads the clauses of one ACSL comment. What is not supported is an error that names it.
#pragma once

#include "producer/c/acsl/tokens.hpp"
#include "producer/c/syntax/tree.hpp"

namespace fpcc::c::acsl {

// What the program has declared at the place of an annotation.
class Names {
 public:
  virtual ~Names() = default;
  virtual std::optional<Term> value_named(const std::string& name) = 0;
  // A typedef, or "struct T" or "enum T". Null if there is none.
  virtual const Type* type_named(const std::string& name) = 0;
  virtual std::optional<Macro> macro(const std::string& name, Location use) = 0;
};

struct Clause {
  enum Kind : std::uint8_t {
    precondition,
    postcondition,
    assertion,
    invariant,
    frame,
    measure,
    coverage,
    termination,
    no_exit
  };
  Kind kind;
  Location location;  // of its keyword
  Term claim;
};

// `result` is the type of `\result`, or null outside a contract.
std::vector<Clause> read_annotation(Location comment, Unit& unit, Names& names, const Type* result);

// Adds the logic functions, predicates and lemmas of a global annotation to the unit.
void read_declarations(Location comment, Unit& unit, Names& names);

bool is_loop_annotation(Location comment, const Sources& sources);
bool is_global_annotation(Location comment, const Sources& sources);

}  // namespace fpcc::c::acsl
