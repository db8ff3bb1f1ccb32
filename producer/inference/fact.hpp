// What a domain can say about the representatives of variables, and its translation to formulas.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "producer/inference/routine.hpp"
#include "producer/inference/variable_set.hpp"

namespace fpcc::inference {

struct Atom {
  Linear form;
  bool is_equality = false;  // the form is 0; otherwise it is at most 0
  bool operator==(const Atom&) const = default;
};

struct Fact {
  Atom claim;
  Number modulus = 0;  // if it is not 0, the claim is an equality modulo this
  std::optional<Atom> premise{};
  bool operator==(const Fact&) const = default;
};

// The variables whose words a fact depends on, in ascending order. A product counts as its factors.
std::vector<Variable> variables_of(const Fact& fact, std::span<const Product> products);

// Writes a fact whose representatives lie in the signed window for the given variables, and in the
// unsigned one for the others. Nothing when it is true of all words.
std::optional<Formula> translate(const Fact& fact, const VariableSet& signed_variables,
                                 std::span<const Product> products);

}  // namespace fpcc::inference
