// Writes terms in the notation of proof text.
#pragma once

#include <functional>
#include <string>

#include "producer/language/environment.hpp"

namespace fpcc::language {

struct PrintOptions {
  // With it, implicit arguments are left out and eliminators are written as `match`.
  const Environment* environment = nullptr;
  // Asked about each subterm. If the answer is not empty, it is written in the subterm's place.
  std::function<std::string(Term)> abbreviation{};
  std::size_t most_nodes = 1500;  // the rest is written as `...`, since sharing is lost
};

std::string print(Term term, const PrintOptions& options = {});

}  // namespace fpcc::language
