// States an obligation, with what the source says on the way to it, as a lemma that can be proved
// in the proof language. docs/contracts.md describes how they are named.
#pragma once

#include "producer/c/checking/proof.hpp"

namespace fpcc::c {

class OpenGoals {
 public:
  // Keeps the functions as they are now, so that no guess or search changes a goal or its name. The
  // goals that the module's file of proofs has become lemmas, each cited before its obligation.
  explicit OpenGoals(Module& module);

  // The goal and how to fill it in, as lines of a message. Empty if a proof is unlikely to be what
  // is missing.
  [[nodiscard]] std::string advice(std::size_t function, const Shortfall& shortfall) const;

 private:
  const Module& module_;
  std::deque<Function> functions_;
};

}  // namespace fpcc::c
