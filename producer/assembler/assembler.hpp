// Assembly source to a Program. docs/assembly.md describes the language.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "producer/program/program.hpp"

namespace fpcc {

struct AssemblyOptions {
  std::vector<std::string> definitions{};  // "NAME" or "NAME=VALUE", as given to -D
  std::vector<Signature> hosts{};          // what `HOST name` may mean with no `.import`
};

// Takes the bytes of a source file. Throws Failure::unusable with the place, its text and a caret.
Program assemble(const std::string& source_name, std::string_view bytes,
                 const AssemblyOptions& options = {});

}  // namespace fpcc
