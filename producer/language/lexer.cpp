#include "producer/language/lexer.hpp"

#include <algorithm>
#include <array>

namespace fpcc::language {
namespace {

constexpr std::size_t longest_word = 256;
constexpr std::size_t tab_width = 8;
// Longer symbols come before their prefixes.
constexpr std::array<std::string_view, 31> symbols{
    "<;>", "<->", ":=", "=>", "->", "<-", "<=", ">=", "!=", "/\\", "\\/", "(", ")", "{", "}", "[",
    "]",   ",",   ":",  ";",  "|",  "@",  "+",  "-",  "*",  "/",   "%",   "<", ">", "=", "?"};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_hex_digit(char c) { return is_digit(c) || ((c | 32) >= 'a' && (c | 32) <= 'f'); }
bool starts_word(char c) { return ((c | 32) >= 'a' && (c | 32) <= 'z') || c == '_'; }
bool continues_word(char c) { return starts_word(c) || is_digit(c) || c == '\'' || c == '.'; }

bool is_number(std::string_view text) {
  if (text.size() > 2 && text.starts_with("0x"))
    return std::ranges::all_of(text.substr(2), is_hex_digit);
  return std::ranges::all_of(text, is_digit);
}

std::string describe(char c) {
  if (c > ' ' && c <= '~') return std::string("character `") + c + "`";
  constexpr std::string_view digits = "0123456789abcdef";
  const auto byte = static_cast<unsigned char>(c);
  return std::string("byte 0x") + digits[byte / 16] + digits[byte % 16];
}

Token first_token(std::string_view rest, Position at) {
  if (starts_word(rest[0]) || is_digit(rest[0])) {
    const std::string_view text(rest.begin(), std::ranges::find_if_not(rest, continues_word));
    if (text.size() > longest_word) throw Mistake{at, "this name or number is too long"};
    if (!is_digit(text[0])) return {Token::word, text, at};
    if (!is_number(text)) throw Mistake{at, "`" + std::string(text) + "` is not a number"};
    return {Token::number, text, at};
  }
  for (const std::string_view symbol : symbols)
    if (rest.starts_with(symbol)) return {Token::symbol, symbol, at};
  throw Mistake{at, "unexpected " + describe(rest[0])};
}

}  // namespace

std::vector<Token> tokenize(std::string_view text, std::size_t first_line) {
  std::vector<Token> tokens;
  Position at{first_line, 1};
  while (!text.empty()) {
    std::size_t length = 1;
    if (text[0] == '\n') {
      at = {at.line + 1, 0};
    } else if (text[0] == '\t') {
      at.column += tab_width - 1 - (at.column - 1) % tab_width;
    } else if (text[0] == '#') {
      length = std::min(text.find('\n'), text.size());
    } else if (text[0] != ' ') {
      Token token = first_token(text, at);
      token.starts_line = tokens.empty() || tokens.back().at.line != at.line;
      length = token.text.size();
      tokens.push_back(token);
    }
    at.column += length;
    text.remove_prefix(length);
  }
  tokens.push_back({Token::end, {}, at, true});
  return tokens;
}

}  // namespace fpcc::language
