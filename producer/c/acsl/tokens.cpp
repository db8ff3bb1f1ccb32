// Splits annotations into tokens, and expands macros as Frama-C does by default.
#include "producer/c/acsl/tokens.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <map>
#include <span>

namespace fpcc::c::acsl {
namespace {

constexpr std::size_t max_expanded_tokens = 100'000;
constexpr std::array<std::string_view, 14> long_symbols{
    "<==>", "==>", "..", "->", "<=", ">=", "==", "!=", "&&", "||", "^^", "<<", ">>", "##"};

// ACSL's other spellings of its operators.
constexpr std::array<std::pair<std::string_view, std::string_view>, 16> spellings{
    {{"∀", "\\forall"},
     {"∃", "\\exists"},
     {"ℤ", "integer"},
     {"𝔹", "boolean"},
     {"⇒", "==>"},
     {"⇔", "<==>"},
     {"≤", "<="},
     {"≥", ">="},
     {"≡", "=="},
     {"≢", "!="},
     {"≠", "!="},
     {"∧", "&&"},
     {"∨", "||"},
     {"⊻", "^^"},
     {"¬", "!"},
     {"−", "-"}}};
constexpr std::string_view no_break_space = "\u00a0";

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

std::size_t blank_length(std::string_view rest) {
  if (rest.starts_with(no_break_space)) return no_break_space.size();
  if (rest.starts_with("//")) return std::min(rest.find_first_of("\r\n"), rest.size());
  if (rest.starts_with("/*")) return std::min(rest.find("*/"), rest.size() - 2) + 2;
  const bool continues = rest.starts_with("\\\n") || rest.starts_with("\\\r");
  return continues || rest[0] == '@' || std::isspace(static_cast<unsigned char>(rest[0])) != 0 ? 1
                                                                                               : 0;
}

std::pair<Token::Kind, std::size_t> measure(std::string_view rest) {
  std::size_t length = 1;
  if (rest[0] == '\'') {
    while (length < rest.size() && rest[length] != '\'') length += rest[length] == '\\' ? 2 : 1;
    return {Token::character, std::min(length + 1, rest.size())};
  }
  if (is_word_character(rest[0]) || rest[0] == '\\') {
    while (length < rest.size() && is_word_character(rest[length])) ++length;
    return {std::isdigit(static_cast<unsigned char>(rest[0])) != 0 ? Token::number : Token::word,
            length};
  }
  for (const std::string_view symbol : long_symbols)
    if (rest.starts_with(symbol)) return {Token::symbol, symbol.size()};
  while (length < rest.size() && (static_cast<unsigned char>(rest[length]) & 0xc0) == 0x80)
    ++length;
  return {Token::symbol, length};
}

std::vector<Token> split(Location range, const Sources& sources) {
  const std::string_view text =
      std::string_view(sources.text(range.file)).substr(0, range.offset + range.length);
  std::vector<Token> tokens;
  for (std::size_t at = range.offset; at < text.size();) {
    if (const std::size_t blank = blank_length(text.substr(at))) {
      at += blank;
      continue;
    }
    const auto [kind, length] = measure(text.substr(at));
    tokens.push_back(
        {kind,
         std::string(text.substr(at, length)),
         {range.file, static_cast<std::uint32_t>(at), static_cast<std::uint32_t>(length)}});
    at += length;
    for (const auto& [symbol, plain] : spellings) {
      if (tokens.back().text != symbol) continue;
      tokens.back().kind = measure(plain).first;
      tokens.back().text = plain;
    }
  }
  return tokens;
}

class Expander {
 public:
  Expander(const Sources& sources, const MacroLookup& macros)
      : sources_(sources), macros_(macros) {}

  std::vector<Token> expand(std::span<const Token> tokens) {
    std::vector<Token> expanded;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const Token& token = tokens[i];
      const Nesting nesting(depth_, sources_, token.location);
      if (++work_ > max_expanded_tokens)
        sources_.fail(token.location, "this annotation is too long");
      const std::optional<Macro> macro = macro_at(tokens, i);
      if (!macro) {
        expanded.push_back(token);
        continue;
      }
      const std::vector<Token> body = substituted(*macro, tokens, i);
      active_.push_back(token.text);
      std::ranges::move(expand(body), std::back_inserter(expanded));
      active_.pop_back();
    }
    return expanded;
  }

 private:
  [[nodiscard]] std::optional<Macro> macro_at(std::span<const Token> tokens, std::size_t i) const {
    const Token& token = tokens[i];
    if (token.kind != Token::word || token.text == "assert" ||
        std::ranges::find(active_, token.text) != active_.end())
      return std::nullopt;
    const std::optional<Macro> macro = macros_(token.text, token.location);
    const bool is_called = i + 1 < tokens.size() && tokens[i + 1].text == "(";
    return macro && macro->has_parameters && !is_called ? std::nullopt : macro;
  }

  // Leaves `i` at the closing parenthesis.
  std::vector<std::vector<Token>> arguments(std::span<const Token> tokens, std::size_t& i) const {
    const Location use = tokens[i].location;
    std::vector<std::vector<Token>> found(1);
    int depth = 0;
    for (i += 2; i < tokens.size(); ++i) {
      const std::string& text = tokens[i].text;
      if (text == ")" && depth-- == 0) return found;
      if (text == "(") ++depth;
      if (text == "," && depth == 0)
        found.emplace_back();
      else
        found.back().push_back(tokens[i]);
    }
    sources_.fail(use, "the arguments of this macro have no closing `)`");
  }

  std::vector<Token> substituted(const Macro& macro, std::span<const Token> tokens,
                                 std::size_t& i) {
    const Location use = tokens[i].location;
    const std::vector<Token> definition = split(macro.definition, sources_);
    std::map<std::string, std::vector<Token>> values;
    std::size_t at = 0;
    if (macro.has_parameters) {
      const auto names = arguments(definition, at);
      const auto given = arguments(tokens, i);
      if (names.size() != given.size())
        sources_.fail(use, "this macro takes " + std::to_string(names.size()) + " arguments");
      for (std::size_t k = 0; k < names.size(); ++k)
        if (!names[k].empty()) values[names[k][0].text] = expand(given[k]);
    }
    std::vector<Token> body;
    for (++at; at < definition.size(); ++at) {
      const auto value = values.find(definition[at].text);
      if (value == values.end())
        body.push_back({definition[at].kind, definition[at].text, use});
      else
        std::ranges::copy(value->second, std::back_inserter(body));
    }
    return body;
  }

  const Sources& sources_;
  const MacroLookup& macros_;
  std::vector<std::string> active_;
  std::size_t depth_ = 0;
  std::size_t work_ = 0;
};

}  // namespace

std::vector<Token> tokenise(Location comment, const Sources& sources, const MacroLookup& macros) {
  const bool is_block = sources.text(comment.file)[comment.offset + 1] == '*';
  const Location inside{comment.file, comment.offset + 3, comment.length - (is_block ? 5 : 3)};
  std::vector<Token> tokens = Expander(sources, macros).expand(split(inside, sources));
  tokens.push_back({Token::end, "", {comment.file, inside.offset + inside.length}});
  return tokens;
}

}  // namespace fpcc::c::acsl
