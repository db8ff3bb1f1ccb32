// A recursive-descent parser for proof text. Each rule of the grammar is above its function, in
// parse_terms.cpp or parse_tactics.cpp.
#pragma once

#include <utility>

#include "producer/language/lexer.hpp"

namespace fpcc::language {

class Parser {
 public:
  Parser(std::string_view text, std::size_t first_line) : tokens_(tokenize(text, first_line)) {}

  std::vector<Syntax> declarations();
  Syntax whole_term();

 private:
  // Gives a member another value until the end of the scope.
  template <typename T>
  class Setting {
   public:
    Setting(T& place, T value) : place_(place), before_(std::exchange(place, value)) {}
    Setting(const Setting&) = delete;
    ~Setting() { place_ = before_; }

   private:
    T& place_;
    T before_;
  };

  [[nodiscard]] Token peek() const;
  [[nodiscard]] bool at(std::string_view text) const { return peek().text == text; }
  [[nodiscard]] bool ahead(std::size_t distance, std::string_view text) const;
  [[nodiscard]] bool at_name() const;
  [[nodiscard]] bool at_atom() const;
  bool accept(std::string_view text);
  void expect(std::string_view text);
  [[noreturn]] void fail_expecting(const std::string& wanted) const;
  Syntax take(Form form);
  void deepen();

  Syntax declaration();
  Syntax name();
  Syntax names();
  Syntax number();
  Syntax binders();
  Syntax term_after(std::string_view introducer);
  Syntax term(int precedence = 0);
  Syntax operand();
  Syntax quantifier(Form form, std::string_view separator);
  Syntax case_analysis(Form form);
  Syntax atom();
  Syntax parenthesised();

  Syntax block();
  Syntax chain();
  Syntax tactic();
  void tactic_arguments(Syntax& tactic);
  Syntax label();
  Syntax location();
  Syntax term_list();
  Syntax pattern();
  Syntax patterns();
  Syntax tactic_arms();
  bool accept_bar();

  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  std::size_t depth_ = 0;
  std::size_t fence_ = 0;  // a line that starts at or before this column ends the current tactic
  std::size_t tactic_start_ = 0;  // the one token that the fence does not hide
  bool in_tactic_ = false;
};

// Unlike a braced list, this moves the parts.
template <typename... Parts>
Syntax with(Syntax node, Parts... parts) {
  (node.parts.push_back(std::move(parts)), ...);
  return node;
}

}  // namespace fpcc::language
