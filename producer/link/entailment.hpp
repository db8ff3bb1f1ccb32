// Proves that one signature entails another: `entails` of producer/library/entailment.proof.
#pragma once

#include <optional>

#include "consumer/reader/module.hpp"
#include "producer/logic/term.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::linker {

// What is known of a module's auxiliary variables.
struct Constraint {
  std::vector<std::string> names{};
  Formula condition{};
  logic::Term proof = logic::fresh_variable("constraint");
};

struct Entailment {
  logic::Term proof = nullptr;  // for every `start`, R and M; null if there is none
  std::string cause{};          // otherwise what could not be shown
  std::string counterexample{};
};

class EntailmentProver {
 public:
  // A call of `given` changes no byte of the image from `top` up.
  Entailment prove(const Signature& given, std::uint64_t top, const Signature& assumed,
                   const Constraint& constraint = {});

 private:
  std::optional<solver::Solver> solver_;  // most links never need one
};

}  // namespace fpcc::linker
