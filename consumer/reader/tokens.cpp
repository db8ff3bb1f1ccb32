#include "consumer/reader/tokens.hpp"

#include <algorithm>
#include <utility>

#include "consumer/error.hpp"

namespace fpcc {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

std::size_t token_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size() && (is_letter(text[length]) || is_digit(text[length]) ||
                                  (length > 0 && text[length] == '\'')))
    ++length;
  if (length > 0 || text.empty()) return length;
  for (const char* pair :
       {":=", "=>", "->", "<=", ">=", "==", "!=", "&&", "||", "/\\", "\\/", ".."})
    if (text.starts_with(pair)) return 2;
  return 1;
}

}  // namespace

Tokens::Tokens(std::string source_name, std::string_view text, std::size_t first_line)
    : source_name_(std::move(source_name)),
      text_(text),
      current_(text.substr(0, 0)),
      first_line_(first_line) {
  take();
}

bool Tokens::at_name() const { return !current_.empty() && is_letter(current_[0]); }
bool Tokens::at_number() const { return !current_.empty() && is_digit(current_[0]); }

std::string Tokens::take() {
  std::size_t at = static_cast<std::size_t>(current_.data() - text_.data()) + current_.size();
  while ((at = text_.find_first_not_of(" \t\r\n", at)) < text_.size() && text_[at] == '#')
    at = text_.find('\n', at);
  const std::string_view rest = text_.substr(std::min(at, text_.size()));
  return std::string(std::exchange(current_, rest.substr(0, token_length(rest))));
}

std::string Tokens::take_name() {
  if (!at_name()) fail_expecting("a name");
  return take();
}

bool Tokens::accept(std::string_view token) {
  if (current_ != token) return false;
  take();
  return true;
}

void Tokens::expect(std::string_view token) {
  if (!accept(token)) fail_expecting("`" + std::string(token) + "`");
}

void Tokens::fail(const std::string& cause) const {
  const std::string_view before(text_.data(), current_.data());
  const auto line = first_line_ + static_cast<std::size_t>(std::ranges::count(before, '\n'));
  const std::size_t column = before.size() - before.rfind('\n');  // npos counts as -1
  throw Error(Failure::unusable, source_name_ + ":" + std::to_string(line) + ":" +
                                     std::to_string(column) + ": " + cause);
}

void Tokens::fail_expecting(const std::string& wanted) const {
  std::string found =
      current_.empty() ? "the end" : "`" + std::string(current_.substr(0, 40)) + "`";
  if (!current_.empty() && (current_[0] < ' ' || current_[0] > '~'))
    found = "a character that is not printable ASCII";
  fail("expected " + wanted + ", found " + found);
}

}  // namespace fpcc
