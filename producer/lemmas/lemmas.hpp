// Proves what a program's contracts rest on: that its logic functions are well founded, what they
// read, and its lemmas. docs/contracts.md describes them.
#pragma once

#include "producer/lemmas/induction.hpp"
#include "producer/logic/encode.hpp"

namespace fpcc::lemmas {

// Whether the measure of the `invoke` falls at each recursive call, and is not negative there.
bool is_well_founded(const Formula& function, std::size_t arity, solver::Solver& solver);

// With no proof yet.
Lemma lemma_of(const StatedLemma& stated);

// The bytes that a call depends on, if a frame for its function is among the lemmas.
std::optional<std::vector<obligations::Range>> footprint_of(Term application,
                                                            const std::vector<Lemma>& known);

// Use it on the thread that made it.
class Lemmas {
 public:
  // `contracts` may call further functions, such as a policy's. Throws Failure::rejected.
  Lemmas(const SourceTheory& theory, const std::vector<Formula>& contracts, solver::Solver& solver);

  [[nodiscard]] const std::vector<Lemma>& known() const { return known_; }
  // They follow the library's, and precede whatever uses the lemmas.
  [[nodiscard]] const std::vector<logic::Encoded>& declarations() const { return declarations_; }

  // The proof and the claim.
  [[nodiscard]] solver::Fact cite(const Citation& citation, const obligations::SlotValues& slots,
                                  Term memory, Term at_call) const;

 private:
  Term declare(Term statement, Term proof);
  void add_function(const NamedFunction& function);
  void add_frame(const Formula& function, const Lemma& equation);
  void add_equivalences(const NamedFunction& function);
  void add_unnamed_functions(const Formula& formula);

  solver::Solver& solver_;
  std::vector<NamedFunction> functions_;
  std::vector<Lemma> known_;
  std::vector<Lemma> stated_;  // in the order of the source
  std::vector<logic::Encoded> declarations_;
};

}  // namespace fpcc::lemmas
