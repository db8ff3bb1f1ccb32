// Proves propositions of linear integer arithmetic, with Z3 as an untrusted oracle.
//
// A proposition is built from True, False, le, Eq Z, And, Or, not and non-dependent pi. Any other
// term is an opaque atom, compared by identity. Integer terms are polynomials over add, sub, mul
// and literals. The solver knows div, mod and `ifle Z`; other integer terms, and each product of
// unknowns, are opaque. Nothing is unfolded, so the caller states each fact in unfolded form.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "producer/logic/term.hpp"

namespace fpcc::solver {

struct Fact {
  logic::Term proof;  // the kernel must be able to infer its type
  logic::Term claim;  // convertible with that type
};

enum class Verdict : std::uint8_t { valid, invalid, undecided };

struct Answer {
  Verdict verdict = Verdict::undecided;
  std::vector<std::size_t> core{};  // when valid: positions of facts that suffice, ascending
  std::map<logic::Term, mpz_class, logic::BySerial> model{};  // when invalid: the opaque integers
};

class Solver {
 public:
  Solver();
  ~Solver();

  Answer decide(const std::vector<logic::Term>& claims, logic::Term goal);

  // A term that the kernel checks against `goal`, or null if none was found.
  logic::Term prove(const std::vector<Fact>& facts, logic::Term goal);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fpcc::solver
