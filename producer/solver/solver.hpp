// Proves propositions of integer arithmetic, with Z3 as an untrusted oracle.
//
// A proposition is built from True, False, le, Eq Z, And, Or, not and non-dependent pi. Any other
// term is an opaque atom, compared by identity. Integer terms are polynomials over add, sub, mul
// and literals. The solver knows div, mod and `ifle Z`, and other integer terms are opaque. It
// multiplies equations and inequalities to reason about products of unknowns. Nothing is unfolded,
// so the caller states each fact in unfolded form. Proofs use the lemmas of core.proof and
// solver.proof in producer/library.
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
  std::map<logic::Term, bool, logic::BySerial> atoms{};  // when invalid: the opaque propositions
  // The goal may yet hold: the model gives some product a value other than that of its factors, or
  // has a divisor that is not positive, of which nothing is known.
  bool may_be_spurious = false;
  std::vector<Fact> lemmas{};  // when valid: what the core needs to know of products
};

// Keep one for many queries, on the thread that made it. The same sequence of queries gives the
// same answers. A query that Z3 overruns by minutes throws an Error.
class Solver {
 public:
  Solver();
  ~Solver();

  // A guess, which may well be false, gets much less work on products.
  Answer decide(const std::vector<logic::Term>& claims, logic::Term goal, bool is_guess = false);

  // A term that the kernel checks against `goal`, or null if none was found. The logic is
  // constructive, so a valid goal has no proof if it needs cases on an opaque proposition.
  logic::Term prove(const std::vector<Fact>& facts, logic::Term goal);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fpcc::solver
