// A scratch folder in which programs are run with their arguments taken literally.
#pragma once

#include <string>
#include <vector>

#include "tests/support/shell.hpp"

namespace fpcc {

struct Ran : test::Ran {
  [[nodiscard]] bool prints(const std::string& text) const { return out.find(text) < out.size(); }
  [[nodiscard]] bool logs(const std::string& text) const { return err.find(text) < err.size(); }
};

struct Workspace : test::Shell {
  Ran run(std::string command, const std::vector<std::string>& arguments) {
    for (const std::string& argument : arguments) command += ' ' + test::shell_word(argument);
    return {sh(command)};
  }

  Ran fpcc(const std::vector<std::string>& arguments) { return run("fpcc", arguments); }
};

}  // namespace fpcc
