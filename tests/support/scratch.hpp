// A temporary folder for one test, and a way to see what a piece of code throws.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "consumer/error.hpp"
#include "consumer/io/files.hpp"

namespace fpcc::test {

class Scratch {
 public:
  Scratch() : folder_(std::filesystem::temp_directory_path() / "fpcc-test-XXXXXX") {
    if (mkdtemp(folder_.data()) == nullptr) fail_on_file("create", folder_);
  }
  Scratch(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string path(const std::string& name = "") const {
    return folder_ + "/" + name;
  }
  [[nodiscard]] std::string read(const std::string& name) const {
    return read_file(path(name), std::size_t{1} << 30);
  }
  std::string write(const std::string& name, std::string_view bytes) {
    replace_file(path(name), bytes);
    return path(name);
  }
  [[nodiscard]] bool has(const std::string& name) const {
    return std::filesystem::exists(path(name));
  }

 private:
  std::string folder_;
};

// The message of the Error that `work` throws, if that is of the kind expected.
template <class Work>
std::string message_of(Failure expected, Work work) {
  try {
    static_cast<void>(work());
  } catch (const Error& error) {
    if (error.failure == expected) return error.what();
    throw;
  }
  return "nothing was thrown";
}

}  // namespace fpcc::test

#define CHECK_HAS(text, part) \
  CHECK(doctest::String(std::string(text).c_str()) == doctest::Contains(part))
#define CHECK_FAILS(kind, expression, part)                                                      \
  CHECK_HAS(fpcc::test::message_of(fpcc::Failure::kind, [&] { static_cast<void>(expression); }), \
            part)
