// Where the instructions of a program came from. It is for people only: no proof depends on it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "machine/layout.hpp"

namespace fpcc {

struct SourceText {
  std::string name{};
  std::string text{};  // empty if it was left out
  bool operator==(const SourceText&) const = default;
};

struct SourcePlace {
  std::size_t file = 0;
  std::size_t line = 0;  // from 1
  auto operator<=>(const SourcePlace&) const = default;
};

struct SourceMap {
  std::vector<SourceText> files{};
  std::vector<SourcePlace> places{};  // by offset; if empty, the program's lines in the first file
  // By offset, then register: the variable that was put there just before that instruction.
  std::map<Word, std::map<Word, std::string>> variables{};
};

}  // namespace fpcc
