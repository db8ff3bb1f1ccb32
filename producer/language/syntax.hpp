// The parsed form of proof text, and the error that points into it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fpcc::language {

struct Position {
  std::size_t line = 0;
  std::size_t column = 0;
};

// Thrown inside this folder, and reported once the source's name is known.
struct Mistake {
  Position at;  // line 0 if the thrower does not know
  std::string cause;
  std::string goals{};
  bool is_final = false;  // `try` and `first` do not recover from it
};

enum class Form : std::uint8_t {
  absent,           // an optional part that was left out
  list,             // parts
  name,             // text; `_` is a hole
  explicit_name,    // text, written after `@`
  number,           // text
  application,      // head, arguments
  named_argument,   // text; value
  infix,            // text; left, right
  binder,           // text; type?
  implicit_binder,  // text; type?
  forall,           // binder, body
  exists,           // binder, body
  function,         // binder, body
  let,              // binder, value, body
  conditional,      // condition, result type?, then, else
  match,            // subject, its type?, result type?, list of arms
  select,           // subject, absent, result type?, list of arms
  arm,              // text; list of patterns, body?
  tuple,            // items, of a term or a pattern
  alternatives,     // patterns
  ascription,       // term, type
  by,               // tactics
  tactic,           // text; parts as in parse_tactics.cpp
  constructor,      // text; list of binders, type?
  declaration,      // text is the keyword; name, list of binders, type?, value or constructors
  directive,        // text is the keyword; names and numbers
};

struct Syntax {
  Form form = Form::absent;
  Position at{};
  std::string text{};
  std::vector<Syntax> parts{};

  [[nodiscard]] bool present() const { return form != Form::absent; }
  [[nodiscard]] bool is_name(std::string_view name) const {
    return form == Form::name && text == name;
  }
  const Syntax& operator[](std::size_t index) const { return parts[index]; }
};

std::vector<Syntax> parse_declarations(std::string_view text, std::size_t first_line);
Syntax parse_term(std::string_view text, std::size_t first_line);

}  // namespace fpcc::language
