// The grammar of declarations and terms.
#include <algorithm>
#include <array>

#include "producer/language/parser.hpp"

namespace fpcc::language {
namespace {

constexpr std::size_t deepest_nesting = 500;
constexpr std::array<std::string_view, 20> keywords{
    "define", "inductive", "lemma", "axiom",  "implicit", "transparent", "forall",
    "exists", "fun",       "let",   "in",     "if",       "then",        "else",
    "match",  "select",    "with",  "return", "end",      "by"};

struct Operator {
  std::string_view symbol;
  int precedence;
  int right;  // the precedence of its right operand
};
constexpr std::array<Operator, 15> operators{{{"->", 1, 1},
                                              {"<->", 2, 3},
                                              {"\\/", 3, 3},
                                              {"/\\", 4, 4},
                                              {"=", 5, 6},
                                              {"!=", 5, 6},
                                              {"<=", 5, 6},
                                              {"<", 5, 6},
                                              {">=", 5, 6},
                                              {">", 5, 6},
                                              {"+", 6, 7},
                                              {"-", 6, 7},
                                              {"*", 7, 8},
                                              {"/", 7, 8},
                                              {"%", 7, 8}}};

}  // namespace

Token Parser::peek() const {
  const Token& token = tokens_[next_];
  const bool hidden = token.starts_line && token.at.column <= fence_ && next_ != tactic_start_;
  return hidden ? Token{Token::end, {}, token.at} : token;
}

bool Parser::ahead(std::size_t distance, std::string_view text) const {
  return next_ + distance < tokens_.size() && tokens_[next_ + distance].text == text;
}

bool Parser::at_name() const {
  const Token token = peek();
  if (in_tactic_ && (token.text == "at" || token.text == "generalizing")) return false;
  return token.kind == Token::word && std::ranges::find(keywords, token.text) == keywords.end();
}

bool Parser::at_atom() const {
  return at_name() || peek().kind == Token::number || at("(") || at("@") || at("?");
}

bool Parser::accept(std::string_view text) {
  if (!at(text)) return false;
  ++next_;
  return true;
}

void Parser::expect(std::string_view text) {
  if (!accept(text)) fail_expecting("`" + std::string(text) + "`");
}

void Parser::fail_expecting(const std::string& wanted) const {
  const Token& token = tokens_[next_];
  std::string found = "`" + std::string(token.text) + "`";
  if (token.kind == Token::end)
    found = "the end of the text";
  else if (peek().kind == Token::end)
    found += ", which is not indented enough to continue the tactic";
  throw Mistake{token.at, "expected " + wanted + ", found " + found};
}

Syntax Parser::take(Form form) {
  const Token& token = tokens_[next_++];
  return {form, token.at, std::string(token.text)};
}

void Parser::deepen() {
  if (++depth_ > deepest_nesting) throw Mistake{peek().at, "this is nested too deeply"};
}

std::vector<Syntax> Parser::declarations() {
  std::vector<Syntax> all;
  while (peek().kind != Token::end) all.push_back(declaration());
  return all;
}

Syntax Parser::whole_term() {
  Syntax result = term();
  if (peek().kind != Token::end) fail_expecting("the end of the text");
  return result;
}

// declaration = ("define" | "lemma") name binders [":" term] ":=" term
//             | "inductive" name binders ":" term {"|" name binders [":" term]}
//             | "implicit" name number {"," name number} | "transparent" {name}
Syntax Parser::declaration() {
  if (at("transparent")) {
    Syntax directive = take(Form::directive);
    directive.parts = names().parts;
    return directive;
  }
  if (at("implicit")) {
    Syntax directive = take(Form::directive);
    do {
      directive.parts.push_back(name());
      directive.parts.push_back(number());
    } while (accept(","));
    return directive;
  }
  if (!at("define") && !at("lemma") && !at("inductive") && !at("axiom"))
    fail_expecting("a declaration");
  Syntax result = take(Form::declaration);
  result.parts.push_back(name());
  result.parts.push_back(binders());
  if (result.text != "define" && !at(":")) fail_expecting("`:`");
  result.parts.push_back(term_after(":"));
  if (result.text == "axiom") return result;  // only the trusted logic may have one
  if (result.text != "inductive") {
    expect(":=");
    return with(std::move(result), term());
  }
  Syntax constructors{Form::list};
  while (accept("|")) {
    Syntax constructor = name();
    constructor.form = Form::constructor;
    constructor.parts.push_back(binders());
    constructors.parts.push_back(with(std::move(constructor), term_after(":")));
  }
  return with(std::move(result), std::move(constructors));
}

Syntax Parser::name() {
  if (!at_name()) fail_expecting("a name");
  return take(Form::name);
}

Syntax Parser::names() {
  Syntax list{Form::list};
  while (at_name()) {
    list.parts.push_back(name());
    accept(",");
  }
  return list;
}

Syntax Parser::number() {
  if (peek().kind != Token::number) fail_expecting("a number");
  return take(Form::number);
}

// binders = {name | "(" name {name} ":" term ")" | "{" name {name} [":" term] "}"}
Syntax Parser::binders() {
  Syntax list{Form::list};
  while (at_name() || at("(") || at("{")) {
    if (list.parts.size() > deepest_nesting) throw Mistake{peek().at, "too many binders"};
    if (at_name()) {
      list.parts.push_back(with(take(Form::binder), Syntax{}));
      continue;
    }
    const bool is_implicit = take(Form::name).text == "{";
    if (!at_name()) fail_expecting("a name");
    Syntax group = names();
    if (group.parts.size() > deepest_nesting) throw Mistake{peek().at, "too many binders"};
    const Syntax type = term_after(":");
    expect(is_implicit ? "}" : ")");
    for (Syntax& binder : group.parts) {
      binder.form = is_implicit ? Form::implicit_binder : Form::binder;
      list.parts.push_back(with(std::move(binder), type));
    }
  }
  return list;
}

Syntax Parser::term_after(std::string_view introducer) {
  return accept(introducer) ? term() : Syntax{};
}

// term = operand {operator operand}
Syntax Parser::term(int precedence) {
  const Setting depth(depth_, depth_);
  deepen();
  Syntax left = operand();
  while (true) {
    const auto* const found = std::ranges::find(operators, peek().text, &Operator::symbol);
    if (found == operators.end() || found->precedence < precedence) return left;
    Syntax infix = take(Form::infix);
    infix.at = left.at;
    left = with(std::move(infix), std::move(left), term(found->right));
    deepen();
  }
}

// operand = ("forall" | "exists") binders "," term | "fun" binders "=>" term
//         | "let" name [":" term] ":=" term "in" term | "by" block | "-" operand
//         | "if" term ["return" term] "then" term "else" term | case_analysis | atom {atom}
Syntax Parser::operand() {
  if (at("forall")) return quantifier(Form::forall, ",");
  if (at("exists")) return quantifier(Form::exists, ",");
  if (at("fun")) return quantifier(Form::function, "=>");
  if (at("match")) return case_analysis(Form::match);
  if (at("select")) return case_analysis(Form::select);
  if (accept("by")) return block();
  if (at("let")) {
    Syntax let = take(Form::let);
    Syntax binder = name();
    let.parts.push_back(with(std::move(binder), term_after(":")));
    expect(":=");
    let.parts.push_back(term());
    expect("in");
    return with(std::move(let), term());
  }
  if (at("if")) {
    Syntax conditional = take(Form::conditional);
    conditional.parts.push_back(term());
    conditional.parts.push_back(term_after("return"));
    expect("then");
    conditional.parts.push_back(term());
    expect("else");
    return with(std::move(conditional), term());
  }
  if (at("-")) {
    Syntax minus = take(Form::infix);
    if (peek().kind == Token::number) return {Form::number, minus.at, "-" + number().text};
    const Syntax zero{Form::number, minus.at, "0"};
    return with(std::move(minus), zero, term(operators.back().right));
  }
  Syntax head = atom();
  if (!at_atom()) return head;
  Syntax application{Form::application, head.at};
  application.parts.push_back(std::move(head));
  while (at_atom()) application.parts.push_back(atom());
  return application;
}

Syntax Parser::quantifier(Form form, std::string_view separator) {
  const Syntax keyword = take(form);
  Syntax bound = binders();
  if (bound.parts.empty()) fail_expecting("a name");
  const Syntax shared_type = term_after(":");
  expect(separator);
  for (Syntax& binder : bound.parts) {
    if (!binder[0].present()) binder.parts[0] = shared_type;
    deepen();
  }
  Syntax body = term();
  for (; !bound.parts.empty(); bound.parts.pop_back())
    body = with(keyword, std::move(bound.parts.back()), std::move(body));
  return body;
}

// case_analysis = "match" term [":" term] ["return" term] "with" {"|" name {name} "=>" term} "end"
//               | "select" term ["return" term] "with" {"|" number "=>" term} "end"
Syntax Parser::case_analysis(Form form) {
  Syntax result = take(form);
  const Setting<std::size_t> unfenced(fence_, 0);
  result.parts.push_back(term());
  result.parts.push_back(form == Form::match ? term_after(":") : Syntax{});
  result.parts.push_back(term_after("return"));
  expect("with");
  Syntax arms{Form::list};
  while (accept("|")) {
    Syntax arm = form == Form::match ? name() : number();
    arm.form = Form::arm;
    arm.parts.push_back(form == Form::match ? names() : Syntax{Form::list});
    expect("=>");
    arms.parts.push_back(with(std::move(arm), term()));
  }
  expect("end");
  return with(std::move(result), std::move(arms));
}

// atom = name | "@" name | "?" name | number | parenthesised
Syntax Parser::atom() {
  if (at_name()) return name();
  if (peek().kind == Token::number) return number();
  if (at("(")) return parenthesised();
  if (!at("@") && !at("?")) fail_expecting("a term");
  const Syntax mark = take(Form::name);
  const std::string text = name().text;
  if (mark.text == "?") return {Form::name, mark.at, "_"};
  return {Form::explicit_name, mark.at, text};
}

// parenthesised = "(" (name ":=" term | term ":" term | term {"," term}) ")"
Syntax Parser::parenthesised() {
  Syntax result = take(Form::tuple);
  const Setting<std::size_t> unfenced(fence_, 0);
  if (at_name() && ahead(1, ":=")) {
    result = take(Form::named_argument);
    result.parts.push_back(term_after(":="));
  } else {
    result.parts.push_back(term());
    if (at(":")) {
      result.form = Form::ascription;
      result.parts.push_back(term_after(":"));
    }
    while (result.form == Form::tuple && accept(",")) {
      result.parts.push_back(term());
      deepen();
    }
  }
  expect(")");
  if (result.form == Form::tuple && result.parts.size() == 1) return std::move(result.parts[0]);
  return result;
}

std::vector<Syntax> parse_declarations(std::string_view text, std::size_t first_line) {
  return Parser(text, first_line).declarations();
}

Syntax parse_term(std::string_view text, std::size_t first_line) {
  return Parser(text, first_line).whole_term();
}

}  // namespace fpcc::language
