// Reads policy files, and the signatures in them and in assembly sources.
#pragma once

#include <optional>
#include <string>

#include "consumer/reader/formula_text.hpp"

namespace fpcc {

// signature := name '(' parameters ')' ['->' '(' parameters ')'] clause*
// clause    := 'requires' condition | 'ensures' condition | 'stack' bytes
// parameter := register name ':' (scalar | ['const'] scalar '[' length ']' | shape)
//            | register '=' (integer | label)
// A label parameter has the label's name and distance 0; the assembler fills the distance in.
Signature read_signature(Tokens& tokens, const Scope& types, const Scope& functions = {});

// function := name '(' (name [':' scalar '[' ']']),+ ')' 'decreases' expression '=' expression
// Adds the function to `functions`, which its body may use too.
void read_function(Tokens& tokens, Scope& functions);

// The names of the parameters, standing for slots from `first_slot` on.
Scope parameter_scope(const std::vector<Parameter>& parameters, std::int64_t first_slot);

Policy read_policy(const std::string& name, const std::string& text);
std::optional<Policy> stock_policy(std::string_view name);

}  // namespace fpcc
