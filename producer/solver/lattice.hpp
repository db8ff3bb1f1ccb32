// Lattice basis reduction (Lenstra, Lenstra and Lovász), in exact arithmetic.
#pragma once

#include <gmpxx.h>

#include <vector>

namespace fpcc::solver {

// Subtracts `times` the vector `source` from the vector `target`, or swaps them if `times` is 0.
struct BasisStep {
  std::size_t target;
  std::size_t source;
  mpz_class times;
};

// The steps that make linearly independent vectors short and nearly orthogonal, shortest first.
std::vector<BasisStep> reduce_basis(const std::vector<std::vector<mpz_class>>& vectors);

}  // namespace fpcc::solver
