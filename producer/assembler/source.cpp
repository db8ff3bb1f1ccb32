// Splits a source into lines and tokens. Scanning never fails: a bad token is an error where used.
#include "producer/assembler/source.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "consumer/error.hpp"
#include "consumer/io/text.hpp"

namespace fpcc::assembly {
namespace {

constexpr std::size_t excerpt_reach = 100;  // bytes shown on each side of the caret
constexpr std::size_t max_shown_token = 40;
constexpr std::size_t max_kept_line = 400;  // every word of a long `.word` gets a copy

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xc0) == 0x80; }

std::size_t token_length(std::string_view rest) {
  if (rest.empty() || rest[0] == '#') return 0;
  std::size_t length = 1;
  if (rest[0] == '"' || rest[0] == '\'') {
    while (length < rest.size() && rest[length] != rest[0]) length += rest[length] == '\\' ? 2 : 1;
    return std::min(length + 1, rest.size());
  }
  if (is_letter(rest[0]) || is_digit(rest[0]) ||
      (rest[0] == '.' && rest.size() > 1 && is_letter(rest[1]))) {
    while (length < rest.size() && (is_letter(rest[length]) || is_digit(rest[length]))) ++length;
    return length;
  }
  constexpr std::array pairs{":=", "<=", ">=", "!=", "==", "<<", ">>", ".."};
  if (std::ranges::any_of(pairs, [&](const char* pair) { return rest.starts_with(pair); }))
    return 2;
  while (length < rest.size() && continues_character(rest[length])) ++length;
  return length;
}

// Tabs stay tabs, so that the caret lines up whatever their width.
std::string blanked(std::string_view text) {
  std::string blanks;
  for (const char c : text)
    if (!continues_character(c)) blanks += c == '\t' ? c : ' ';
  return blanks;
}

}  // namespace

std::optional<std::uint8_t> register_named(std::string_view name) {
  if (!name.starts_with('r') && !name.starts_with('R')) return std::nullopt;
  std::uint8_t number = 0;
  const auto [end, problem] = std::from_chars(name.begin() + 1, name.end(), number);
  if (problem != std::errc() || end != name.end() || number >= register_count) return std::nullopt;
  return number;
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered)
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  return lowered;
}

Source::Source(std::string name, std::string_view text) : name_(std::move(name)) {
  do {
    const std::size_t end = std::min(text.find('\n'), text.size());
    lines_.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  } while (!text.empty());
}

SourceLine Source::line_at(Place place) const {
  return {place.line + 1, lines_[place.line].substr(0, max_kept_line)};
}

void Source::fail(Place place, const std::string& cause) const {
  const std::string_view line = lines_[place.line];
  const std::size_t first = place.column - std::min(place.column, excerpt_reach);
  const std::string before = printable_lines(line.substr(first, place.column - first));
  const std::string after = printable_lines(line.substr(place.column, excerpt_reach));
  const std::size_t column = blanked(line.substr(0, place.column)).size() + 1;
  throw Error(Failure::unusable, name_ + ':' + std::to_string(place.line + 1) + ':' +
                                     std::to_string(column) + ": " + cause + '\n' + before + after +
                                     '\n' + blanked(before) + '^');
}

Cursor::Cursor(const Source& source, std::size_t line) : source_(&source), place_{line, 0} {
  advance();
}

void Cursor::advance() {
  const std::string_view line = source_->lines()[place_.line];
  const std::size_t end = place_.column + token_.size();
  const std::size_t start = std::min(line.find_first_not_of(" \t\f\v", end), line.size());
  token_ = line.substr(start, token_length(line.substr(start)));
  place_.column = token_.empty() ? end : start;
}

Cursor Cursor::next() const {
  Cursor copy = *this;
  copy.advance();
  return copy;
}

bool Cursor::at_name() const { return !at_end() && is_letter(token_[0]); }
bool Cursor::at_number() const { return !at_end() && is_digit(token_[0]); }
bool Cursor::at_register() const { return register_named(token_).has_value(); }
bool Cursor::at_directive() const {
  return token_.size() > 1 && token_[0] == '.' && is_letter(token_[1]);
}

std::string Cursor::take() {
  std::string taken(token_);
  advance();
  return taken;
}

std::string Cursor::take_name(const std::string& wanted) {
  if (!at_name() || at_register()) fail_expecting(wanted);
  return take();
}

std::uint8_t Cursor::take_register() {
  const std::optional<std::uint8_t> number = register_named(token_);
  if (!number) fail_expecting("a register from r0 to r31");
  advance();
  return *number;
}

std::string Cursor::take_quoted() {
  constexpr std::string_view escapes = "ntr0\\\"'";
  constexpr std::string_view meanings{"\n\t\r\0\\\"'", escapes.size()};
  std::string bytes;
  for (std::size_t at = 1; at < token_.size(); ++at) {
    if (token_[at] == token_[0]) {
      advance();
      return bytes;
    }
    if (token_[at] != '\\') {
      bytes += token_[at];
      continue;
    }
    const std::string_view escape = token_.substr(at + 1, 3);
    std::uint8_t byte = 0;
    if (!escape.empty() && escapes.find(escape[0]) != std::string_view::npos) {
      bytes += meanings[escapes.find(escape[0])];
      at += 1;
    } else if (escape.size() == 3 && escape[0] == 'x' &&
               std::from_chars(escape.begin() + 1, escape.end(), byte, 16).ptr == escape.end()) {
      bytes += static_cast<char>(byte);
      at += 3;
    } else {
      source_->fail({place_.line, place_.column + at},
                    R"(unknown escape; there are \n, \t, \r, \0, \\, \", \' and \xHH)");
    }
  }
  fail("this quotation mark is not closed on its line");
}

bool Cursor::accept(std::string_view token) {
  if (token_ != token) return false;
  advance();
  return true;
}

void Cursor::expect(std::string_view token) {
  if (!accept(token)) fail_expecting('\'' + std::string(token) + '\'');
}

void Cursor::expect_end() const {
  if (token_ == ";" || token_ == "/") fail("expected the end of the line; comments start with '#'");
  if (!at_end()) fail_expecting("the end of the line");
}

void Cursor::fail_expecting(const std::string& wanted) const {
  if (at_end()) fail("expected " + wanted + ", but the line ends");
  fail("expected " + wanted + ", but found '" + printable(token_.substr(0, max_shown_token)) + "'");
}

}  // namespace fpcc::assembly
