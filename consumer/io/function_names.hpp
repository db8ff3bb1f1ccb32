// A signature holds its logic functions as data with no names. This gives them some, for printing.
#pragma once

#include <vector>

#include "consumer/reader/formula_text.hpp"

namespace fpcc {

struct FunctionUse {
  const Formula* function;  // an `invoke`
  std::size_t arguments;
};

// Each function that the formula calls and that is not listed yet, after those that it calls.
void collect_functions(const Formula& formula, std::vector<FunctionUse>& found);

// The parameters, in order. One that the function reads elements of is an array.
std::vector<std::pair<std::string, Meaning>> parameters_of(const FunctionUse& use);

}  // namespace fpcc
