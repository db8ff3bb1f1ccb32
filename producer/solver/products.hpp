// Z3 takes each product of unknowns for one more unknown. These tell whether a model gets the
// products right, and help to find one that does.
#pragma once

#include "producer/solver/formula.hpp"

namespace fpcc::solver {

bool mentions_product(const Translator& translator, const Vocabulary& vocabulary);
bool respects_products(const Translator& translator, const Vocabulary& vocabulary,
                       const Values& values);

// Equations that keep all but the last factor of each product at its value, which makes it linear.
Formulas pinned_products(Translator& translator, const Vocabulary& vocabulary, const Values& values,
                         bool keep_last_free);

}  // namespace fpcc::solver
