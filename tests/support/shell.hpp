// Runs shell commands in a scratch folder, with the project's programs first on the path.
#pragma once

#include <sys/wait.h>

#include "tests/support/scratch.hpp"

namespace fpcc::test {

struct Ran {
  int exit = 0;
  std::string out;
  std::string err;
};

// The text as one word of a command, taken literally.
inline std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string(1, c);
  return word + '\'';
}

struct Shell : Scratch {
  Ran sh(const std::string& command) {
    const std::string script = "cd '" + path() + "' && PATH='" FPCC_BIN_DIR "':\"$PATH\" && (" +
                               command + "\n) </dev/null >.out 2>.err";
    const int status = std::system(script.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
  }
};

}  // namespace fpcc::test

// The command ends with this code, and says this on stdout or stderr.
#define CHECK_SAYS(command, code, part)      \
  do {                                       \
    const fpcc::test::Ran ran = sh(command); \
    CAPTURE(ran.err);                        \
    CHECK(ran.exit == (code));               \
    CHECK_HAS(ran.out + ran.err, part);      \
  } while (false)
