// Reads conditions, expressions and types as they are written in signatures and hints.
#pragma once

#include <map>
#include <string>

#include "consumer/reader/module.hpp"
#include "consumer/reader/tokens.hpp"

namespace fpcc {

// What a name stands for. With a size it is an array: name[i] is at byte formula + stride * i.
struct Meaning {
  Formula formula{};
  Word size = 0;
  Word stride = 0;
  bool is_signed = false;
  std::size_t arguments = 0;  // of a function, whose formula is `invoke` or `again`
};

using Scope = std::map<std::string, Meaning, std::less<>>;

Formula read_condition(Tokens& tokens, const Scope& scope);
Formula read_expression(Tokens& tokens, const Scope& scope);
Formula read_shape(Tokens& tokens, const Scope& types);  // `types` names closed shapes
std::int64_t read_integer(Tokens& tokens);

}  // namespace fpcc
