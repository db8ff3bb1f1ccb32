// What the solver knows of products of unknowns: a product of two quantities that are at least 0 is
// at least 0. Signs and monotonicity are instances.
#pragma once

#include "producer/solver/formula.hpp"

namespace fpcc::solver {

bool mentions_product(const Translator& translator, const Vocabulary& vocabulary);
bool respects_products(const Translator& translator, const Vocabulary& vocabulary,
                       const Values& values);

// Instances of mul_nonnegative that the values violate, over quantities that the problem compares.
// Each mentions at most `new_products` products that the problem does not.
Hypotheses violated_product_facts(Translator& translator, const Vocabulary& vocabulary,
                                  const Values& values, std::size_t new_products);

// Equations that keep all but the last factor of each product at its value, which makes it linear.
Formulas pinned_products(Translator& translator, const Vocabulary& vocabulary, const Values& values,
                         bool keep_last_free);

}  // namespace fpcc::solver
