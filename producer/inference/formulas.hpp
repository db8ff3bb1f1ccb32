// Short ways to build the formulas that inference reads and writes.
#pragma once

#include <utility>

#include "consumer/reader/module.hpp"
#include "producer/inference/numeric/words.hpp"

namespace fpcc::inference {

inline Formula number_formula(Number n) { return {Formula::number, n}; }

inline Formula reading_formula(Number slot, bool is_signed = false) {
  Formula word{Formula::slot, slot};
  if (!is_signed) return word;
  return {Formula::extended, sign_bit, {std::move(word)}};
}

inline Formula binary(Formula::Kind kind, Formula left, Formula right) {
  Formula result{kind};
  result.operands.reserve(2);
  result.operands.push_back(std::move(left));
  result.operands.push_back(std::move(right));
  return result;
}

inline bool is_signed_slot(const Formula& formula) {
  return formula.kind == Formula::extended && formula.value == sign_bit &&
         formula.operands[0].kind == Formula::slot;
}

}  // namespace fpcc::inference
