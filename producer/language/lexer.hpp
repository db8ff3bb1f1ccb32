// Splits proof text into tokens that know their line and column, since tactics are laid out by
// indentation.
#pragma once

#include "producer/language/syntax.hpp"

namespace fpcc::language {

struct Token {
  enum Kind : std::uint8_t { word, number, symbol, end };
  Kind kind = end;
  std::string_view text{};
  Position at{};
  bool starts_line = false;
};

// The last token is an `end`. The text, as from decode_text, must outlive the result.
std::vector<Token> tokenize(std::string_view text, std::size_t first_line);

}  // namespace fpcc::language
