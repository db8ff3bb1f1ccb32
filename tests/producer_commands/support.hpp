// Samples, changes to them, and commands that must succeed.
#pragma once

#include <doctest/doctest.h>

#include "consumer/io/text.hpp"
#include "tests/producer_commands/workspace.hpp"

namespace fpcc {

inline std::string sample(const std::string& name) {
  return read_text_file(FPCC_SOURCE_DIR "/samples/" + name);
}

inline std::string replaced(std::string text, const std::string& old, const std::string& now) {
  const std::size_t at = text.find(old);
  REQUIRE_MESSAGE(at != std::string::npos, old);
  return text.replace(at, old.size(), now);
}

inline Ran succeed(Workspace& here, const std::vector<std::string>& arguments) {
  Ran ran = here.fpcc(arguments);
  REQUIRE_MESSAGE(ran.exit == 0, ran.err);
  return ran;
}

// Makes a.pcc from a.s.
inline void certify_source(Workspace& here, const std::string& source,
                           std::vector<std::string> options = {}) {
  here.write("a.s", source);
  options.insert(options.begin(), "certify");
  options.insert(options.end(), {"a.s", "-o", "a.pcc"});
  succeed(here, options);
}

// The result of calling a.pcc, on which the engines must agree.
inline std::string result_of(Workspace& here, const std::vector<std::string>& arguments,
                             const std::string& policy = "sandbox") {
  std::vector<std::string> outputs;
  for (const char* engine : {"jit", "step"}) {
    std::vector<std::string> command{"run",  "a.pcc",    "--json", "--policy",
                                     policy, "--engine", engine,   "--"};
    command.insert(command.end(), arguments.begin(), arguments.end());
    outputs.push_back(succeed(here, command).out);
  }
  const std::string& json = outputs[0];
  CHECK(json == outputs[1]);
  const std::string key = "\"result\":";
  const std::size_t start = json.find(key) + key.size();
  return json.substr(start, json.find(",\"buffers\"") - start);
}

}  // namespace fpcc
