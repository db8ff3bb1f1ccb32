// Certifies C text, and builds the same text with gcc for comparison.
#pragma once

#include <dlfcn.h>
#include <doctest/doctest.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "consumer/io/files.hpp"
#include "consumer/sandbox/sandbox.hpp"
#include "producer/c/compile.hpp"

namespace fpcc::testing {

inline c::Compiled certified(const c::SourceFile& source, const c::CompileOptions& options = {},
                             const std::string& policy = "sandbox") {
  return c::certify(source, {choose_policy(policy)}, options);
}

inline Executable loaded(const c::Compiled& compiled, Engine engine = Engine::step,
                         const std::string& policy = "sandbox") {
  static Loader loader;
  return {compiled.binary, choose_policy(policy), {.engine = engine, .loader = &loader}};
}

// The error that compiling gives. It is an internal one if there is none.
inline Error error_of(const c::SourceFile& source, const c::CompileOptions& options = {}) {
  try {
    c::compile(source, options);
  } catch (const Error& error) {
    return error;
  }
  return {Failure::internal, "it was accepted"};
}

// A source that gcc has built for this processor.
class Native {
 public:
  explicit Native(const std::string& text) {
    static int count = 0;
    const std::string path = std::filesystem::temp_directory_path() /
                             ("fpcc-" + std::to_string(getpid()) + '-' + std::to_string(++count));
    replace_file(path + ".c", text);
    const int status = std::system(("gcc -w -O0 -fsigned-char -shared -fPIC -Wl,-Bsymbolic '" +
                                    path + ".c' -o '" + path + ".so'")
                                       .c_str());
    library_ = dlopen((path + ".so").c_str(), RTLD_NOW | RTLD_LOCAL);
    for (const char* suffix : {".c", ".so"}) std::filesystem::remove(path + suffix);
    REQUIRE(status == 0);
    REQUIRE(library_ != nullptr);
  }
  Native(const Native&) = delete;
  ~Native() { dlclose(library_); }

  // Every integer and pointer is passed in a register of its own, whatever its width.
  std::int64_t operator()(const std::string& name, std::vector<std::int64_t> words) const {
    using N = std::int64_t;
    const auto function = reinterpret_cast<N (*)(N, N, N, N, N, N)>(dlsym(library_, name.c_str()));
    REQUIRE(static_cast<bool>(function));
    REQUIRE(words.size() <= 6);
    words.resize(6);
    return function(words[0], words[1], words[2], words[3], words[4], words[5]);
  }

 private:
  void* library_;
};

}  // namespace fpcc::testing
