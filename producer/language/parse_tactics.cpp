// The grammar of tactics and patterns. A tactic's parts are the items of its rule, in order.
#include <algorithm>
#include <initializer_list>

#include "producer/language/parser.hpp"

namespace fpcc::language {

// block = chain {(";" | a new line at the first chain's column) chain}
Syntax Parser::block() {
  if (peek().kind == Token::end) fail_expecting("a tactic");
  Syntax result{Form::by, peek().at};
  const std::size_t column = result.at.column;
  const Setting in_tactic(in_tactic_, true);
  const Setting fence(fence_, column);
  while (true) {
    tactic_start_ = next_;
    result.parts.push_back(chain());
    if (accept(";")) continue;
    const Token& token = tokens_[next_];
    const bool starts_tactic = token.kind == Token::word || token.text == "-" || token.text == "(";
    if (!token.starts_line || token.at.column != column || column == 1 || !starts_tactic)
      return result;
  }
}

// chain = tactic {"<;>" tactic}
Syntax Parser::chain() {
  const Setting depth(depth_, depth_);
  deepen();
  Syntax result = tactic();
  while (at("<;>")) {
    deepen();
    Syntax each = take(Form::tactic);
    result = with(std::move(each), std::move(result), tactic());
  }
  return result;
}

// tactic = "-" block | "(" block ")" | word arguments
Syntax Parser::tactic() {
  if (at("-")) {
    Syntax focus = take(Form::tactic);
    return with(std::move(focus), block());
  }
  if (accept("(")) {
    const Setting<std::size_t> unfenced(fence_, 0);
    Syntax group = block();
    expect(")");
    return group;
  }
  if (peek().kind != Token::word) fail_expecting("a tactic");
  Syntax result = take(Form::tactic);
  tactic_arguments(result);
  return result;
}

void Parser::tactic_arguments(Syntax& tactic) {
  const auto is = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, tactic.text) != words.end();
  };
  const auto add = [&](Syntax part) { tactic.parts.push_back(std::move(part)); };
  if (is({"intro"})) {  // {pattern}
    add(patterns());
  } else if (is({"exact", "apply", "refine", "specialize"})) {  // term
    add(term());
  } else if (is({"show", "change"})) {  // term location
    add(term());
    add(location());
  } else if (is({"have", "obtain", "let"})) {  // pattern [":" term] [":=" term]
    add(at(":") || at(":=") ? Syntax{Form::name, tactic.at, "this"} : pattern());
    add(term_after(":"));
    if (!at(":=") && (!tactic[1].present() || is({"let"}))) fail_expecting("`:=`");
    add(term_after(":="));
  } else if (is({"cases", "induction"})) {  // label term ["generalizing" {name}] arms
    add(label());
    add(term());
    add(accept("generalizing") ? names() : Syntax{Form::list});
    add(tactic_arms());
  } else if (is({"strong_induction"})) {  // name name ["generalizing" {name}]
    add(name());
    add(name());
    add(accept("generalizing") ? names() : Syntax{Form::list});
  } else if (is({"exists"})) {  // term {"," term}
    add(term_list());
  } else if (is({"subst", "revert", "clear"})) {  // {name}
    if (!at_name()) fail_expecting("a name");
    add(names());
  } else if (is({"rewrite"})) {  // ["<-"] term {"," ["<-"] term} location
    Syntax rules{Form::list};
    do {
      Syntax rule = at("<-") ? take(Form::list) : Syntax{Form::list};
      rules.parts.push_back(with(std::move(rule), term()));
    } while (accept(","));
    add(std::move(rules));
    add(location());
  } else if (is({"unfold", "simplify"})) {  // {name} location
    if (is({"unfold"}) && !at_name()) fail_expecting("a name");
    add(names());
    add(location());
  } else if (is({"generalize", "by_cases"})) {  // label term
    add(label());
    add(term());
  } else if (is({"if_cases"})) {  // [name] location
    add(at_name() ? name() : Syntax{Form::name, tactic.at, "_"});
    add(location());
  } else if (is({"arith"})) {  // ["only"] ["[" [term {"," term}] "]"]
    add(at("only") ? name() : Syntax{});
    add(Syntax{Form::list});
    if (!accept("[")) return;
    const Setting<std::size_t> unfenced(fence_, 0);
    if (!at("]")) tactic.parts.back() = term_list();
    expect("]");
  } else if (is({"try", "repeat", "all_goals"})) {  // chain
    add(chain());
  } else if (is({"first"})) {  // "|" block {"|" block}
    while (accept_bar()) add(block());
    if (tactic.parts.empty()) fail_expecting("`|`");
  } else if (!is({"split", "left", "right", "constructor", "refl", "assumption", "trivial",
                  "exfalso", "skip"})) {
    throw Mistake{tactic.at, "there is no tactic called `" + tactic.text + "`"};
  }
}

// label = [name ":"]
Syntax Parser::label() {
  if (!at_name() || !ahead(1, ":")) return {};
  Syntax result = name();
  expect(":");
  return result;
}

// location = ["at" ("*" | name {name})]
Syntax Parser::location() {
  if (!accept("at")) return {};
  if (at("*")) return take(Form::list);
  if (!at_name()) fail_expecting("a hypothesis");
  return names();
}

Syntax Parser::term_list() {
  Syntax list{Form::list};
  do list.parts.push_back(term());
  while (accept(","));
  return list;
}

// pattern = name | "(" ")" | "(" items {"|" items} ")", where items = pattern {"," pattern}
Syntax Parser::pattern() {
  if (!at("(")) return name();
  const Setting depth(depth_, depth_);
  Syntax result = take(Form::alternatives);
  const Setting<std::size_t> unfenced(fence_, 0);
  if (accept(")")) return result;
  do {
    Syntax items{Form::tuple, peek().at};
    do {
      deepen();
      items.parts.push_back(pattern());
    } while (accept(","));
    result.parts.push_back(std::move(items));
  } while (accept("|"));
  expect(")");
  return result;
}

Syntax Parser::patterns() {
  Syntax list{Form::list};
  while (at_name() || at("(")) list.parts.push_back(pattern());
  return list;
}

// arms = ["with" {"|" name {pattern} ["=>" block]}]
Syntax Parser::tactic_arms() {
  Syntax arms{Form::list};
  if (!accept("with")) return arms;
  while (accept_bar()) {
    Syntax arm = name();
    arm.form = Form::arm;
    arm.parts.push_back(patterns());
    arms.parts.push_back(with(std::move(arm), accept("=>") ? block() : Syntax{}));
  }
  if (arms.parts.empty()) fail_expecting("`|`");
  return arms;
}

// A bar may stand directly below the tactic that it belongs to.
bool Parser::accept_bar() {
  const Setting fence(fence_, fence_ - 1);
  return accept("|");
}

}  // namespace fpcc::language
