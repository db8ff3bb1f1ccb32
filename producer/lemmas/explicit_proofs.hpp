// Lemmas that are proved in the proof language, and the goals that are left for it.
#pragma once

#include "producer/lemmas/lemmas.hpp"

namespace fpcc::lemmas {

// That a call equals the function's body, with no proof yet.
Lemma equation_of(const NamedFunction& function);

bool has_explicit_proof(const SourceTheory& theory, const std::string& lemma);

// The theory's text of proofs. It is checked a piece at a time, so that a proof can use the stated
// lemmas before its own. Each function throws if a declaration that it comes to is wrong.
class ProofText {
 public:
  // `equations` include those of the theory's functions, and `declarations` prove them. The text's
  // own declarations are appended to those.
  ProofText(const SourceTheory& theory, const std::vector<Lemma>& equations,
            std::vector<logic::Encoded>& declarations);
  ~ProofText();

  // A constant that proves the stated lemma, or null if the text has no proof of it.
  Term proof_of(std::size_t lemma);
  // Lets the rest of the text use a stated lemma that was proved by search.
  void offer(std::size_t lemma, const Lemma& proved);
  void check_the_rest();

 private:
  struct State;
  std::unique_ptr<State> state_;  // null if there is no text
};

// The lemma in the proof language with its proof left open, and what that proof may use.
std::string open_goal(const SourceTheory& theory, std::size_t lemma);

}  // namespace fpcc::lemmas
