// Rules out a counterexample that gets products wrong, together with all others of its case: those
// in which the same comparisons make the formulas true. What the case implies is multiplied out,
// and Z3 picks the products that contradict it.
#pragma once

#include "producer/solver/oracle.hpp"

namespace fpcc::solver {

// Instances of product_equal and mul_nonnegative that refute the model's case. If none are found,
// the model may be moved to one that gets more products right. Splitting on signs and order is the
// last resort, and takes one of `splits_left`.
Hypotheses lemmas_against(Translator& translator, Oracle& oracle, const Formulas& formulas,
                          Model& model, std::size_t& splits_left);

// The same for all cases at once, from what holds in each of them.
Hypotheses lemmas_against_all(Translator& translator, Oracle& oracle, const Formulas& formulas,
                              Model model);

}  // namespace fpcc::solver
