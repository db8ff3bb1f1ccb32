// The first pass over a source. It settles conditionals, constants, labels and data, and lists what
// needs all of them to be read.
#pragma once

#include <string>
#include <vector>

#include "producer/assembler/data_section.hpp"

namespace fpcc::assembly {

// An .entry, .export, .procedure, .import, .extern, .type or hint, in the language of signatures.
struct Declaration {
  std::string directive;
  std::vector<Cursor> lines;  // the first is past the directive
  std::size_t statement;      // the number of the statement that follows

  [[nodiscard]] bool starts_code() const {
    return directive == ".entry" || directive == ".export" || directive == ".procedure";
  }
  [[nodiscard]] bool marks_code() const {
    return starts_code() || directive == ".invariant" || directive == ".variant" ||
           directive == ".decreases" || directive == ".use";
  }
};

struct Survey {
  Symbols symbols{};
  std::vector<Cursor> statements{};
  std::vector<Declaration> declarations{};
  DataSection constants{};
  DataSection data{};
};

// `definitions` are "NAME" or "NAME=VALUE", and win over a .define of the same name.
Survey survey(const Source& source, const std::vector<std::string>& definitions);

}  // namespace fpcc::assembly
