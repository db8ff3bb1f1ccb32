// Takes auxiliary variables out of a signature. One that the precondition equates with a value of
// the arguments can be replaced by that value, and nothing is lost.
#pragma once

#include <map>
#include <vector>

#include "consumer/reader/module.hpp"

namespace fpcc {

using SlotFormulas = std::map<std::int64_t, Formula>;

bool mentions_slot(const Formula& formula, std::int64_t slot);
bool mentions_slot(const Signature& signature, std::int64_t slot);
Formula with_slots(Formula formula, const SlotFormulas& values);
Signature with_slots(Signature signature, const SlotFormulas& values);

// Both conditions, without the parts that say `true` or `x == x`.
Formula conjoined(const Formula& first, const Formula& second);

// The values that the precondition's equations give to the slots from `first` up to `end`.
SlotFormulas fixed_by_equations(const Formula& precondition, std::int64_t first, std::int64_t end);

}  // namespace fpcc
