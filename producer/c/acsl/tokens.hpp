// The tokens of an ACSL comment, after the program's macros have been expanded in it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "producer/c/syntax/sources.hpp"

namespace fpcc::c::acsl {

struct Macro {
  Location definition;  // from its name to the end of its body
  bool has_parameters;
};
using MacroLookup = std::function<std::optional<Macro>(const std::string& name, Location use)>;

struct Token {
  enum Kind : std::uint8_t { word, number, character, symbol, end };
  Kind kind = end;
  std::string text{};
  Location location{};  // in the comment, also when it comes from a macro
};

// The last one is an `end`.
std::vector<Token> tokenise(Location comment, const Sources& sources, const MacroLookup& macros);

}  // namespace fpcc::c::acsl
