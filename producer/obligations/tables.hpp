// What is known of a value that was read from a constant table.
#pragma once

#include "producer/obligations/notation.hpp"
#include "producer/program/program.hpp"

namespace fpcc::obligations {

// If the address is that of one of the fact's cells, the value is one that they hold. `constants`
// is the byte address of the constants. This is the form of producer/library/tables.proof.
inline Term table_claim(const TableFact& fact, Term constants, Term address, Term value) {
  using namespace logic;
  Term offset = sub(address, add(constants, number(fact.first)));
  Term is_held =
      conjunction(conjunction(le(number(fact.low), value), le(value, number(fact.high))),
                  disjunction(le(value, number(fact.gap_low)), le(number(fact.gap_high), value)));
  Term is_cell = conjunction(le(number(0), offset),
                             le(offset, number(std::int64_t{fact.stride} * (fact.count - 1))));
  if (fact.stride > 1)
    is_held = implies(eq(call("mod", {offset, number(fact.stride)}), number(0)), is_held);
  return implies(is_cell, is_held);
}

}  // namespace fpcc::obligations
