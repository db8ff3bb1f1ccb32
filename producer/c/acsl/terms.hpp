// Builds well-typed ACSL terms, and reduces quantifiers to ranges of integers.
#pragma once

#include "producer/c/syntax/queries.hpp"

namespace fpcc::c::acsl {

bool is_predicate(const Term& term);

class TermBuilder {
 public:
  explicit TermBuilder(Unit& unit) : unit_(unit) {}

  static Term make(Term::Kind kind, Location location, std::vector<Term> operands,
                   const Type* type = nullptr);
  static Term number(std::int64_t value, Location location) {
    return {.location = location, .value = value};
  }

  Term value(Term term);  // with an array decayed
  Term integer(Term term);
  Term predicate(Term term);
  Term binary(Operator op, Term left, Term right);
  Term connective(Term::Kind kind, Term left, Term right);
  Term negation(Term term);
  Term pointee(Term pointer);
  Term address(Term object);
  Term member(const Term& whole, const std::string& name, Location location);
  static Term at(Term inner, const std::string& label, Location location);
  Term choice(const Term& test, Term yes, Term no, Location location);
  // `\forall` over the variables, each of which the body's premises must bound on both sides.
  Term every(const std::vector<Term>& variables, const Term& body, Location location);

 private:
  Term same_parts(const Term& left, const Term& right);

  Unit& unit_;
};

// From the start of one to the end of the other.
Location spanning(Location first, Location last);

}  // namespace fpcc::c::acsl
