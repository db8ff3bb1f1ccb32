// The meaning of ACSL terms as formulas over mathematical integers.
#pragma once

#include "producer/c/ir/claims.hpp"
#include "producer/c/syntax/tree.hpp"

namespace fpcc::c {

// What the program's names stand for. Each may throw if the term has no meaning there. The term's
// `name` is the label at which it is meant.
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
  [[nodiscard]] Formula expression(const Term& term) const;
  [[nodiscard]] Validity validity(const Term& valid) const;
  [[nodiscard]] ByteRange bytes_of(const Term& place) const;

  // logic.cpp
  [[nodiscard]] Specification at(const std::string& label) const;
  // Over the slots from `first_variable`.
  static Formula body_of(const Sources& sources, const LogicDefinition& definition);

 private:
  // Inference does not understand a conditional expression, so where it can be, a term is a list
  // of cases, of which one applies.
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

  [[nodiscard]] Formula quantified(Formula::Kind kind, const Term& every) const;

  // logic.cpp
  [[nodiscard]] Formula chosen(const Formula& test, const Formula& yes, const Formula& no,
                               Location where) const;
  [[nodiscard]] Formula in_state(Formula read, const std::vector<Formula>& parts,
                                 Location where) const;
  [[nodiscard]] Specification inside(const Term& call) const;
  [[nodiscard]] Formula called(const Term& call) const;

  const Sources& sources_;
  Bindings bindings_;
  std::vector<Formula> bound_;  // what each `bound` term stands for
  std::int64_t quantifiers_ = 0;
  std::string label_ = "Here";
  std::map<std::string, std::string> labels_;  // a definition's, as its caller means them
  const LogicDefinition* defining_ = nullptr;
  bool keeps_choices_ = false;
};

// Finds the measure of each recursive function. Throws Failure::rejected if one has none.
SourceTheory theory_of(Unit& unit);
// With the slots from `first_variable` counted from 0, as a lemma or function has them.
Formula closed(Formula formula);
std::string place_of(const Sources& sources, Location location);
// The variable that a location is part of or is reached from, or null.
const Variable* root_of(const Term& place);

// The parts of a conjunction.
std::vector<const Term*> clauses_of(const std::vector<Term>& claims);
inline bool is_validity(const Term& term) {
  return term.kind == Term::valid || term.kind == Term::valid_read;
}

// The value of a scalar of the type, from the unsigned readings of its words.
Formula scalar_formula(const Type& type, Formula low, Formula high = number(0));

}  // namespace fpcc::c
