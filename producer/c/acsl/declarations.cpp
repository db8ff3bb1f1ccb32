// Logic functions, predicates and lemmas. All the headings of a comment are read before any body,
// so that its definitions can call one another.
#include <algorithm>

#include "producer/c/acsl/clauses.hpp"

namespace fpcc::c::acsl {
namespace {

constexpr std::size_t max_definitions = 1000;

bool opens_declaration(const Token& token) {
  return token.text == "logic" || token.text == "predicate" || token.text == "lemma";
}

void add_indirect_calls(LogicDefinition& definition) {
  std::vector pending(definition.reached.begin(), definition.reached.end());
  while (!pending.empty()) {
    const LogicDefinition* callee = pending.back();
    pending.pop_back();
    for (const LogicDefinition* next : callee->reached)
      if (definition.reached.insert(next).second) pending.push_back(next);
  }
}

}  // namespace

// heading = ("logic" type | "predicate") name labels? ("(" binders ")")? "="
//         | "lemma" name labels? ":" ("\forall" binders ";")*
LogicDefinition ClauseParser::heading(std::vector<Term>& ranges) {
  bound_.clear();
  const Token& keyword = take();
  LogicDefinition made{keyword.text == "lemma" ? LogicDefinition::lemma
                       : keyword.text == "predicate" || accept("boolean")
                           ? LogicDefinition::predicate
                           : LogicDefinition::function};
  if (made.kind == LogicDefinition::function) {
    const std::optional<const Type*> result = type();
    if (!result || (*result != nullptr && !(*result)->is_scalar()))
      fail_expecting("a type such as `integer`");
    made.result = is_pointer(*result) ? *result : nullptr;
  }
  made.location = peek().location;
  made.name = word().text;
  if (accept("{")) {
    do made.labels.push_back(word().text);
    while (accept(","));
    expect("}");
  }
  if (made.kind == LogicDefinition::lemma) {
    for (expect(":"); accept("\\forall"); expect(";")) binders(ranges);
  } else {
    if (accept("(")) {
      binders(ranges);
      expect(")");
    }
    if (peek().text == "reads") unsupported(peek().location, "reads");
    if (peek().text == ";")
      unit_.sources.fail(made.location, quoted(made.name) +
                                            " needs a definition after `=`, since "
                                            "an `axiomatic` without one is not supported");
    expect("=");
  }
  for (const auto& [name, variable] : bound_) made.parameters.emplace_back(name, variable.type);
  return made;
}

// Gives the definitions, by the position of their first token.
std::map<std::size_t, LogicDefinition*> ClauseParser::declare_all() {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < tokens_.size(); ++i) {
    const std::string before = i == 0 ? ";" : tokens_[i - 1].text;
    if (before != ";" && before != "{" && before != "}") continue;
    if (tokens_[i].text == "axiom") unsupported(tokens_[i].location, "axiom");
    if (opens_declaration(tokens_[i])) starts.push_back(i);
  }
  std::map<std::size_t, LogicDefinition*> declared;
  for (const std::size_t start : starts) {
    at_ = start;
    std::vector<Term> ranges;
    LogicDefinition made = heading(ranges);
    const auto clashes = [&](const LogicDefinition& other) {
      return other.name == made.name &&
             (other.parameters.size() == made.parameters.size() ||
              other.kind == LogicDefinition::lemma || made.kind == LogicDefinition::lemma);
    };
    if (std::ranges::any_of(unit_.logic, clashes))
      unit_.sources.fail(made.location, quoted(made.name) +
                                            " is declared twice, and overloading is supported only "
                                            "by the number of parameters");
    if (unit_.logic.size() == max_definitions)
      unit_.sources.fail(made.location, "there are too many logic declarations");
    declared[start] = &unit_.logic.emplace_back(std::move(made));
  }
  at_ = 0;
  return declared;
}

void ClauseParser::define(LogicDefinition& definition) {
  std::vector<Term> ranges;
  heading(ranges);
  size_ = 0;
  defining_ = &definition;
  definition.body = definition.kind == LogicDefinition::function ? build_.value(term())
                                                                 : build_.predicate(term());
  if (definition.kind != LogicDefinition::lemma) return;
  for (const Term& range : ranges)
    definition.body =
        build_.connective(Term::either, build_.negation(range), std::move(definition.body));
}

// declarations = (heading term ";" | "axiomatic" name "{" declarations "}")*
void ClauseParser::declarations() {
  const std::map<std::size_t, LogicDefinition*> declared = declare_all();
  bool is_in_block = false;
  while (peek().kind != Token::end) {
    if (declared.contains(at_)) {
      define(*declared.at(at_));
      expect(";");
    } else if (is_in_block && accept("}")) {
      is_in_block = false;
    } else if (!is_in_block && accept("axiomatic")) {
      word();
      expect("{");
      is_in_block = true;
    } else {
      unsupported(peek().location, peek().text);
    }
  }
  if (is_in_block) expect("}");
  for (const auto& [start, definition] : declared) add_indirect_calls(*definition);
}

}  // namespace fpcc::c::acsl
