// Prints formulas, shapes and signatures in the syntax that the text readers take.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "consumer/reader/formula_text.hpp"

namespace fpcc {

using SlotNames = std::map<std::int64_t, std::string>;

// An expression, condition or shape. Whatever `scope` has a name for is printed by that name, so
// reading the text in the same scope gives the formula back. Other slots print as slot(N).
std::string print_formula(const Formula& formula, const Scope& scope = {});
std::string print_formula(const Formula& formula, const SlotNames& names);

std::string print_scalar_type(const Parameter& parameter);  // "u8", "i32"

// Each clause follows `clause_separator`, and so does the definition of each logic function that
// the signature uses. A name that could pass for part of a formula is changed: plain_names.hpp.
std::string print_signature(const Signature& signature, const std::string& clause_separator = " ");

}  // namespace fpcc
