// Arguments and results as JSON text. Nesting of any depth is read and written without recursion.
// Text that is not JSON, or not of the kind asked for, is Failure::unusable.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "consumer/boundary/value.hpp"
#include "consumer/reader/module.hpp"

namespace fpcc {

Value value_from_json(std::string_view text);
std::string to_json(const Value& value);

std::int64_t integer_from_json(std::string_view text);

// The bytes of a buffer, from an array of its elements or, if those are bytes, from a string.
// An element may be written as signed or as unsigned.
std::string buffer_from_json(std::string_view text, const Parameter& buffer);
std::string buffer_to_json(std::string_view bytes, const Parameter& buffer);

// Pure ASCII. A byte that is not part of a UTF-8 character becomes U+FFFD.
std::string json_string(std::string_view text);

}  // namespace fpcc
