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

// Of OR and XOR: `land` of the operands is 0, so the result is their sum, if one is a multiple of
// 2^bits and the other is smaller than that.
std::vector<Fact> disjoint_bits_facts(const Computation& computation, unsigned bits);

// Of two computations with one opcode: equal operands give equal results.
Fact same_result_fact(const Computation& first, const Computation& second);

// `power n` is at most 2^bits if n is from 0 to `bits`, and at least that if n is from there to 31.
std::vector<Fact> power_facts(logic::Term n, unsigned bits);

// `reversed x` in terms of the bytes of x.
Fact reversed_fact(logic::Term x);

}  // namespace fpcc::solver
