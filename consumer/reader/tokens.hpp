// Splits logic, policy and signature text into names, numbers and symbols. `#` starts a comment.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace fpcc {

class Tokens {
 public:
  // The text must outlive this object. `first_line` numbers its first line in messages.
  Tokens(std::string source_name, std::string_view text, std::size_t first_line = 1);

  [[nodiscard]] std::string_view peek() const { return current_; }  // empty at the end
  [[nodiscard]] bool at_name() const;
  [[nodiscard]] bool at_number() const;
  std::string take();
  std::string take_name();
  bool accept(std::string_view token);
  void expect(std::string_view token);
  [[noreturn]] void fail(const std::string& cause) const;  // "source:line:column: cause"
  [[noreturn]] void fail_expecting(const std::string& wanted) const;

 private:
  std::string source_name_;
  std::string_view text_;
  std::string_view current_;
  std::size_t first_line_;
};

}  // namespace fpcc
