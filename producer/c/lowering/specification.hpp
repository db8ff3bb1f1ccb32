// The meaning of ACSL terms as formulas over mathematical integers.
#pragma once

#include <memory>

#include "producer/c/lowering/theory.hpp"

namespace fpcc::c {

// What the program's names stand for. Each may throw if the term has no meaning there. The term's
// `name` is the label at which it is meant.
struct Bindings {
  // Of a `named` or `result` term that is a scalar and not in memory; otherwise nothing.
  std::function<std::optional<Formula>(const Term&)> value;
  std::function<Formula(const Term&)> address;  // of a `named` term
  // Of a scalar at an offset in a struct that is passed or returned; otherwise nothing.
  std::function<std::optional<Formula>(const Term& whole, Word offset, const Type&)> member{};
  // The value of an `earlier` that reads memory at the label. If this is not set, it is the call's.
  std::function<std::int64_t(const std::string& label, Location)> moment{};
  bool is_for_host = false;  // which cannot read the module's memory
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
  // Hears of a clause, what it is to be read by, and the place to blame.
  using ClauseVisitor = std::function<void(const Specification&, const Term&, Location)>;

  Specification(Theory& theory, Bindings bindings)
      : sources_(theory.sources), theory_(theory), bindings_(std::move(bindings)) {}

  [[nodiscard]] Formula condition(const Term& predicate) const;
  [[nodiscard]] Formula expression(const Term& term) const;

  // locations.cpp
  [[nodiscard]] Validity validity(const Term& valid) const;
  [[nodiscard]] ByteRange bytes_of(const Term& place) const;

  // logic.cpp
  [[nodiscard]] Specification at(const std::string& label) const;
  // The parts of a conjunction, and of each predicate in it that has a `\valid`.
  void for_each_clause(const Term& claim, const ClauseVisitor& visit) const;
  // Over the slots from `first_variable`.
  [[nodiscard]] Formula body_of(const LogicDefinition& definition) const;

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
  [[nodiscard]] bool is_natural(const Formula& expression) const;  // plainly
  [[nodiscard]] Cases division(const Term& term, const Formula& left, const Formula& right) const;
  [[nodiscard]] Cases operation(const Term& term, const Formula& left, const Formula& right) const;
  [[nodiscard]] Formula comparison(const Term& term) const;
  [[nodiscard]] Formula quantified(Formula::Kind kind, const Term& every) const;

  // locations.cpp
  [[nodiscard]] Formula address(const Term& object) const;
  [[nodiscard]] std::optional<Formula> constant_at(const Type& type, const Formula& place) const;
  [[nodiscard]] Formula contents(const Term& object) const;
  [[nodiscard]] ByteRange span(const Term& pointers) const;

  // logic.cpp
  [[nodiscard]] Formula in_state(Formula read, const std::vector<Formula>& parts,
                                 Location where) const;
  [[nodiscard]] Specification inside(const Term& call) const;
  [[nodiscard]] Specification letting(const Term& let) const;
  [[nodiscard]] Formula called(const Term& call) const;

  const Sources& sources_;
  Theory& theory_;
  Bindings bindings_;
  std::vector<Formula> bound_;  // what each `bound` term stands for
  std::int64_t quantifiers_ = 0;
  std::set<std::int64_t> naturals_;  // the bound slots that cannot be negative
  std::string label_ = "Here";
  std::map<std::string, std::string> labels_;  // a definition's, as its caller means them
  bool keeps_choices_ = false;
  // The addresses that were given out for statics that never change. Copies share them.
  using Addresses = std::map<const Variable*, Formula>;
  std::shared_ptr<Addresses> constants_ = std::make_shared<Addresses>();
};

// Sets the bits of one part of a static variable. Bytes past the end of the list are zero.
void put_bits(std::vector<std::uint8_t>& bytes, const Field& part, std::uint64_t value);
// The value of the scalar at an address.
Formula stored(const Type& type, const Formula& at);
// The value of a scalar of the type, from the unsigned readings of its words.
Formula scalar_formula(const Type& type, Formula low, Formula high = number(0));

}  // namespace fpcc::c
