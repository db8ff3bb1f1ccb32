// Reads a C source and its ACSL annotations. Whatever is wrong or unsupported is Failure::unusable.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "producer/c/syntax/tree.hpp"

namespace fpcc::c {

struct SourceFile {
  std::string name;
  std::string text;
  std::vector<std::string> definitions{};  // NAME or NAME=VALUE
  std::vector<std::string> include_folders{};
};

std::unique_ptr<Unit> read_unit(const SourceFile& source);

}  // namespace fpcc::c
