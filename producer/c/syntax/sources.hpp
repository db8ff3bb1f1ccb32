// The text of the files that were read, and messages that point into it.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "consumer/error.hpp"
#include "producer/program/program.hpp"

namespace fpcc::c {

// A stretch of a file, in bytes.
struct Location {
  std::uint32_t file = 0;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  auto operator<=>(const Location&) const = default;
};

class Sources {
 public:
  std::uint32_t add(std::string name, std::string text);

  [[nodiscard]] const std::string& name(std::uint32_t file) const { return files_[file].name; }
  [[nodiscard]] const std::string& text(std::uint32_t file) const { return files_[file].text; }
  [[nodiscard]] SourceLine line(Location location) const;
  [[nodiscard]] std::string position(Location location) const;  // "plugin.c:3:14"
  // The text there, on one line and cut to a length that suits a message.
  [[nodiscard]] std::string excerpt(Location location) const;
  // The position and the message, then the line with a caret under it.
  [[nodiscard]] std::string report(Location location, const std::string& message) const;

  [[noreturn]] void fail(Location location, const std::string& message) const {
    throw Error(Failure::unusable, report(location, message));
  }

 private:
  struct File {
    std::string name;
    std::string text;
    std::vector<std::size_t> line_starts;
  };
  [[nodiscard]] std::size_t line_index(Location location) const;

  std::deque<File> files_;
};

inline std::string quoted(const std::string& text) { return '`' + text + '`'; }

// Counts the levels of a recursive walk, so that deep input is an error and not a crash.
class Nesting {
 public:
  Nesting(std::size_t& depth, const Sources& sources, Location location) : depth_(depth) {
    if (depth_ >= limit)
      sources.fail(location, "this is nested more than " + std::to_string(limit) + " deep");
    ++depth_;
  }
  Nesting(const Nesting&) = delete;
  ~Nesting() { --depth_; }

 private:
  static constexpr std::size_t limit = 1000;
  std::size_t& depth_;
};

}  // namespace fpcc::c
