// Reads files within a size limit and replaces them atomically. Errors are Failure::unusable.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

namespace fpcc {

// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();
  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

// Throws "cannot ACTION PATH: what errno says".
[[noreturn]] void fail_on_file(const std::string& action, const std::string& path);

Descriptor open_for_reading(const std::string& path);
std::size_t read_some(int descriptor, void* into, std::size_t room, const std::string& path);
void write_all(int descriptor, std::string_view bytes, const std::string& path);

std::string read_file(const std::string& path, std::size_t max_bytes);

// A binary or a lemma file. One over the published size limit is Failure::malformed.
std::string read_binary_file(const std::string& path);

// A file that takes the place of `path` only on commit. A device or a pipe is written directly.
class Replacement {
 public:
  explicit Replacement(const std::string& path);
  Replacement(const Replacement&) = delete;
  ~Replacement();
  void write(std::string_view bytes) { write_all(file_.get(), bytes, path_); }
  void commit();

 private:
  std::string path_;
  std::string target_;     // `path_` with links followed; empty when writing directly
  std::string temporary_;  // empty while the file has no name
  Descriptor file_;
};

void replace_file(const std::string& path, std::string_view bytes);

}  // namespace fpcc
