// What the tests of the proof language share.
#pragma once

#include <string>

#include "consumer/io/files.hpp"
#include "producer/language/development.hpp"
#include "producer/library/library.hpp"

namespace fpcc::language {

inline std::string project_file(const std::string& path) {
  return read_file(FPCC_SOURCE_DIR "/" + path, std::size_t{1} << 20);
}

// Knows the first files of the library only, so that the tests' names are free whatever follows.
inline std::unique_ptr<Development> with_basic_library() {
  static const std::vector<std::string> texts = [] {
    std::vector<std::string> found;
    for (const std::string name : {"core", "solver", "logic"})
      found.push_back(project_file("producer/library/" + name + ".proof"));
    return found;
  }();
  auto development = std::make_unique<Development>();
  for (const std::string& text : texts) development->recall({"library", text});
  for (logic::Encoded declaration : library::declarations()) {
    if (development->environment().find(declaration.declares[0]) == nullptr) break;
    development->theory().add(declaration);
  }
  return development;
}

struct Outcome {
  std::string error;  // empty if the text is accepted
  std::string bytes;
};

// On a thread of its own, so that no earlier text has any effect.
inline Outcome outcome_of(const std::string& text) {
  Outcome outcome;
  run_with_stack(CheckLimits{}.depth, [&] {
    try {
      outcome.bytes = logic::pack(with_basic_library()->add({"case", text}));
    } catch (const Error& error) {
      if (error.failure == Failure::internal) throw;
      outcome.error = error.what();
    }
  });
  return outcome;
}

}  // namespace fpcc::language
