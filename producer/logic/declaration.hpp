// Declarations over the producer's terms.
#pragma once

#include <string>
#include <vector>

#include "producer/logic/term.hpp"

namespace fpcc::logic {

struct Constructor {
  std::string name;
  Term type;  // under the parameters and `self`
};

struct Declaration {
  enum Form : std::uint8_t { definition, lemma, inductive };  // a lemma's value never unfolds
  Form form = lemma;
  std::string name{};
  Term type = nullptr;  // of an inductive: a pi for each parameter and index, then a sort
  Term value = nullptr;
  std::size_t parameters = 0;
  Term self = nullptr;  // the variable for the inductive applied to its parameters
  std::vector<Constructor> constructors{};
};

}  // namespace fpcc::logic
