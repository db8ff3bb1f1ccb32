// The meaning of ACSL terms as formulas over mathematical integers.
#pragma once

#include "producer/c/ir/claims.hpp"
#include "producer/c/syntax/tree.hpp"

namespace fpcc::c {

// What the program's names stand for. Each may throw if the term has no meaning there.
struct Bindings {
  // Of a `named` or `result` term that is a scalar and not in memory; otherwise nothing.
  std::function<std::optional<Formula>(const Term&)> value;
  std::function<Formula(const Term&)> address;  // of a `named` term
};

// The bytes that a `\valid` is about. A range that starts later is taken from the pointer on.
struct Validity {
  const Term* pointer;
  Formula start;
  Formula bytes;
  Formula starts_inside;  // that the range does not begin before the pointer
};

class Specification {
 public:
  Specification(const Sources& sources, Bindings bindings)
      : sources_(sources), bindings_(std::move(bindings)) {}

  [[nodiscard]] Formula condition(const Term& predicate) const;
  [[nodiscard]] Validity validity(const Term& valid) const;

 private:
  // Formulas have no conditional expression, so a term is a list of cases, of which one applies.
  struct Case {
    Formula when;
    Formula value;
  };
  using Cases = std::vector<Case>;

  [[nodiscard]] Cases cases(const Term& term) const;
  [[nodiscard]] Formula single(const Term& term) const;
  [[nodiscard]] Formula address(const Term& object) const;
  [[nodiscard]] Cases operation(const Term& term, const Formula& left, const Formula& right) const;
  [[nodiscard]] Formula comparison(const Term& term) const;
  [[nodiscard]] std::pair<Formula, Formula> span(const Term& pointers) const;

  const Sources& sources_;
  Bindings bindings_;
};

// The parts of a conjunction.
std::vector<const Term*> clauses_of(const std::vector<Term>& claims);
inline bool is_validity(const Term& term) {
  return term.kind == Term::valid || term.kind == Term::valid_read;
}

// The value of a scalar of the type, from the unsigned readings of its words.
Formula scalar_formula(const Type& type, Formula low, Formula high = number(0));

}  // namespace fpcc::c
