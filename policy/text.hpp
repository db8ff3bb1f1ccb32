// The text of this folder, built into the consumer so that no search path decides what is trusted.
#pragma once

#include <span>
#include <string_view>

namespace fpcc {

struct BuiltInText {
  std::string_view name;
  std::string_view text;
};

std::span<const BuiltInText> logic_texts();     // in dependency order
std::span<const BuiltInText> stock_policies();  // named without ".policy"

}  // namespace fpcc
