// The lines of an assembly source, a cursor over the tokens of one, and errors that point at them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "producer/program/program.hpp"

namespace fpcc::assembly {

// Both count from 0, and the column in bytes.
struct Place {
  std::size_t line = 0;
  std::size_t column = 0;
};

class Source {
 public:
  Source(std::string name, std::string_view text);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<std::string>& lines() const { return lines_; }
  [[nodiscard]] SourceLine line_at(Place place) const;
  [[noreturn]] void fail(Place place, const std::string& cause) const;

 private:
  std::string name_;
  std::vector<std::string> lines_;
};

// Copy it to look ahead.
class Cursor {
 public:
  Cursor(const Source& source, std::size_t line);

  [[nodiscard]] std::string_view peek() const { return token_; }  // empty at the end of the line
  [[nodiscard]] Place place() const { return place_; }
  [[nodiscard]] Cursor next() const;
  [[nodiscard]] bool at_end() const { return token_.empty(); }
  [[nodiscard]] bool at_name() const;
  [[nodiscard]] bool at_number() const;
  [[nodiscard]] bool at_directive() const;
  [[nodiscard]] bool at_label() const { return at_name() && next().peek() == ":"; }
  [[nodiscard]] bool at_register() const;

  std::string take();
  std::string take_name(const std::string& wanted);
  std::uint8_t take_register();
  std::string take_quoted();  // the bytes of a string or a character, with escapes undone
  bool accept(std::string_view token);
  void expect(std::string_view token);
  void expect_end() const;

  [[noreturn]] void fail(const std::string& cause) const { source_->fail(place_, cause); }
  [[noreturn]] void fail_expecting(const std::string& wanted) const;

 private:
  void advance();
  const Source* source_;
  Place place_;
  std::string_view token_;
};

std::optional<std::uint8_t> register_named(std::string_view name);
std::string lower_case(std::string_view text);

}  // namespace fpcc::assembly
