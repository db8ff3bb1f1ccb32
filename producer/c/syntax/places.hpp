// Turns locations into the places of a source map, which lists only the files that it points into.
#pragma once

#include "producer/c/syntax/sources.hpp"
#include "producer/program/source_map.hpp"

namespace fpcc::c {

class Places {
 public:
  Places(const Sources& sources, std::vector<SourceText>& files)
      : sources_(sources), files_(files) {
    of({});  // the main file is always the first
  }

  SourcePlace of(Location location) {
    const auto [known, is_new] = numbers_.try_emplace(location.file, files_.size());
    if (is_new) files_.push_back({sources_.name(location.file), sources_.text(location.file)});
    return {known->second, sources_.line(location).number};
  }

 private:
  const Sources& sources_;
  std::vector<SourceText>& files_;
  std::map<std::uint32_t, std::size_t> numbers_;
};

}  // namespace fpcc::c
