// The labels and named constants of a source, and the constant expressions that use them.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "producer/assembler/source.hpp"

namespace fpcc::assembly {

struct Label {
  Region section = Region::code;
  std::size_t position = 0;  // the number of a statement in the code, else of a word in the section
  std::size_t size = 0;      // outside the code: the bytes from here to the next label
};

struct Symbols {
  std::map<std::string, Label, std::less<>> labels{};
  std::map<std::string, std::int64_t, std::less<>> constants{};
  std::map<std::string, std::int64_t, std::less<>> externs{};  // to their offsets
  std::vector<std::string> auxiliaries{};
};

// How tightly a binary operator binds, as in C, from 1 up. 0 for any other token.
int precedence(std::string_view symbol);

// Exact arithmetic. It stops before any operator that binds less tightly than `loosest`.
std::int64_t read_constant(Cursor& cursor, const Symbols& symbols, int loosest = 1);

// Fails at `where` unless low <= value <= high. The message starts with `what`.
void require_range(const Cursor& where, std::int64_t value, std::int64_t low, std::int64_t high,
                   const std::string& what, const std::string& advice = {});

// A constant that fits `bytes` bytes, signed or not, in two's complement.
Word read_sized_constant(Cursor& cursor, const Symbols& symbols, unsigned bytes);

}  // namespace fpcc::assembly
