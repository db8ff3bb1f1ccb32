// Calls of logic functions as terms, and the lemmas that the prover may instantiate.
// The constants named here are in producer/library/conditions.proof.
#pragma once

#include "producer/obligations/notation.hpp"

namespace fpcc::obligations {

inline bool is_application(Term term) { return logic::is_call(term, "applied", 4); }
inline Term memory_of(Term application) { return application->parts[3]; }
inline bool is_same_function(Term a, Term b) {
  return a->parts[1] == b->parts[1] && a->parts[2] == b->parts[2];
}
Terms arguments_of(Term application);
Formula function_of(Term application);
Term list_of(const Terms& items);

// `function` is an `invoke`. The memory is left out if the function reads none.
Term application(const Formula& function, Term memory, const Terms& arguments);

// One step of a call, and its measure.
Term body_of(const Formula& function, Term memory, const Terms& arguments);
Term measure_at(const Formula& function, Term memory, const Terms& arguments);
// That each recursive call in the body has a lower measure, which is not negative.
Term descent_of(const Formula& function, Term memory, const Terms& arguments);

// A product, quotient or remainder that is not linear.
bool is_nonlinear(Term term);

struct Lemma {
  enum Kind : std::uint8_t {
    stated,
    equation,  // of a function, whose call is the left side
    frame,     // a call has one value in both memories, given some premises of the form `kept`
  };
  Kind kind = stated;
  Term proof = nullptr;  // of the claim for all values of `binders()`
  Term earlier_memory = nullptr;
  Term memory = nullptr;
  Terms variables{};
  Term claim = nullptr;
  Terms patterns{};  // the parts of the claim that call for an instance when they are seen

  // The memories that it has, then the variables.
  [[nodiscard]] Terms binders() const;
  [[nodiscard]] Term instance_proof(const Substitution& values) const;
  void choose_patterns();
};

}  // namespace fpcc::obligations
