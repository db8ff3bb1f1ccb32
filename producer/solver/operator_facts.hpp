// Selects the lemmas of producer/library/operators.proof that describe a compute instruction.
//
// Throughout, `h` proves `computes a b v OPCODE`. Besides the operands, the claims may mention the
// opaque integers `signed x`, `power x`, `land x y`, `truncated x y` and `reversed x`; where the
// kernel computes one of the first three to a literal, they have the literal instead.
#pragma once

#include "producer/solver/solver.hpp"

namespace fpcc::solver {

// Throws Error if the opcode is not that of an operator.
std::vector<Fact> operator_facts(unsigned opcode, logic::Term a, logic::Term b, logic::Term v,
                                 logic::Term h);

// How `signed x` is related to x.
std::vector<Fact> signed_facts(logic::Term x);

// The facts below are seldom needed, and would slow every query if they were always given.

struct Computation {
  unsigned opcode;
  logic::Term a;
  logic::Term b;
  logic::Term v;
  logic::Term h;
};

// Of OR and XOR: the result is below 2^bits if both operands are.
Fact below_power_fact(const Computation& computation, unsigned bits);

// `power n` is at most 2^bits if n is from 0 to `bits`, and at least that if n is from there to 31.
std::vector<Fact> power_facts(logic::Term n, unsigned bits);

}  // namespace fpcc::solver
