// Each grammar rule stands above its function. A behavior leaves only implications behind.
#include "producer/c/acsl/clauses.hpp"

#include <algorithm>
#include <map>

#include "consumer/io/text.hpp"

namespace fpcc::c::acsl {
namespace {

constexpr std::size_t max_binders = 24;

std::string amount(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace

ClauseParser::ClauseParser(Location comment, Unit& unit, Names& names)
    : unit_(unit),
      names_(names),
      build_(unit),
      tokens_(tokenise(comment, unit.sources, [&](const std::string& name, Location use) {
        return names.macro(name, use);
      })) {}

const Token& ClauseParser::peek(std::size_t ahead) const {
  return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
}

const Token& ClauseParser::take() { return tokens_[std::min(at_++, tokens_.size() - 1)]; }

bool ClauseParser::accept(std::string_view text) {
  if (peek().text != text) return false;
  ++at_;
  return true;
}

void ClauseParser::expect(const std::string& text) {
  if (!accept(text)) fail_expecting(quoted(text));
}

const Token& ClauseParser::word() {
  if (peek().kind != Token::word) fail_expecting("a name");
  return take();
}

void ClauseParser::fail_expecting(const std::string& what) const {
  const std::string found =
      peek().kind == Token::end ? "the end of the annotation" : quoted(printable(peek().text));
  unit_.sources.fail(peek().location, "expected " + what + ", but found " + found);
}

void ClauseParser::unsupported(Location location, const std::string& construct) const {
  const char* why = construct == "axiom" ? ": nothing is assumed, so state a `lemma`" : "";
  unit_.sources.fail(location,
                     "ACSL's " + quoted(printable(construct)) + " is not supported" + why);
}

Term ClauseParser::ending_here(Term term, Location start) const {
  term.location = spanning(start, tokens_[at_ - 1].location);
  return term;
}

// annotation = (clause ";" | "behavior" name ":" ("assumes" term ";")*)*
std::vector<Clause> ClauseParser::clauses() {
  std::vector<Clause> found;
  while (peek().kind != Token::end) {
    if (peek().kind != Token::word) fail_expecting("a clause such as `requires`");
    const Token& keyword = take();
    size_ = 0;
    if (keyword.text != "behavior") {
      found.push_back(clause(keyword));
      if (peek().text == "\\from") unsupported(peek().location, peek().text);
      expect(";");
      continue;
    }
    const Token& name = word();
    expect(":");
    Term assumed = build_.predicate(TermBuilder::number(1, name.location));
    for (kind_ = Clause::precondition; accept("assumes"); expect(";"))
      assumed = build_.connective(Term::both, std::move(assumed), term());
    behaviors_.emplace_back(name.text, std::move(assumed));
    is_in_behavior_ = true;
  }
  return found;
}

// clause = ("requires" | "ensures" | "assert" | "loop" "invariant") (name ":")* term
//        | ("decreases" | "loop" "variant") term | "loop"? "assigns" locations
//        | ("complete" | "disjoint") "behaviors" names | "terminates" term | "exits" "\false"
Clause ClauseParser::clause(const Token& keyword) {
  const Location start = keyword.location;
  const std::string text = keyword.text == "loop" ? "loop " + take().text : keyword.text;
  const std::map<std::string, Clause::Kind> kinds{
      {"requires", Clause::precondition},  {"ensures", Clause::postcondition},
      {"assert", Clause::assertion},       {"loop invariant", Clause::invariant},
      {"loop variant", Clause::invariant}, {"loop assigns", Clause::invariant},
      {"assigns", Clause::frame},          {"decreases", Clause::measure},
      {"complete", Clause::coverage},      {"disjoint", Clause::coverage},
      {"terminates", Clause::termination}, {"exits", Clause::no_exit}};
  if (text == "logic" || text == "predicate" || text == "lemma")
    unit_.sources.fail(start, "a " + quoted(text) + " cannot share a comment with other clauses");
  if (text == "assumes") unit_.sources.fail(start, "`assumes` must come first in a behavior");
  if (!kinds.contains(text)) unsupported(start, text);
  kind_ = kinds.at(text);
  if (kind_ == Clause::coverage) return {kind_, start, coverage(text == "complete", start)};
  if (kind_ == Clause::no_exit) {
    if (!accept("\\false")) unsupported(start, "exits");
    return {kind_, start, {}};
  }
  if (text.ends_with("assigns")) return {kind_, start, locations(start)};
  if (text == "decreases" || text == "loop variant") {
    Term measure = TermBuilder::make(Term::variant, start, {build_.integer(term())});
    if (peek().text == "for") unsupported(peek().location, text + " ... for");
    return {kind_, start, ending_here(std::move(measure), start)};
  }
  std::string name;
  for (; peek().kind == Token::word && peek(1).text == ":"; at_ += 2) name = peek().text;
  Term claim = build_.predicate(term());
  if (is_in_behavior_) {
    const Location location = claim.location;
    const Term& assumed = behaviors_.back().second;
    claim = build_.connective(
        Term::either,
        build_.negation(kind_ == Clause::postcondition ? TermBuilder::at(assumed, "Pre", start)
                                                       : assumed),
        std::move(claim));
    claim.location = location;
  }
  if (kind_ == Clause::assertion && !name.empty()) {
    claim = TermBuilder::make(Term::titled, claim.location, {claim});
    claim.name = name;
  }
  return {kind_, start, std::move(claim)};
}

// locations = "\nothing" | term ("," term)*
Term ClauseParser::locations(Location start) {
  Term list =
      TermBuilder::make(Term::assigns, start,
                        {is_in_behavior_ ? behaviors_.back().second
                                         : build_.predicate(TermBuilder::number(1, start))});
  list.name = is_in_behavior_ ? behaviors_.back().first : "";
  if (accept("\\nothing")) return ending_here(std::move(list), start);
  do {
    const Term& place = list.operands.emplace_back(term());
    if (place.kind != Term::named && place.kind != Term::member && place.kind != Term::pointee)
      unit_.sources.fail(place.location, "this cannot be assigned to");
  } while (accept(","));
  return ending_here(std::move(list), start);
}

// With no names, all the behaviors are meant.
Term ClauseParser::coverage(bool is_complete, Location start) {
  expect("behaviors");
  is_in_behavior_ = false;
  std::vector<Term> assumed;
  for (bool has_more = peek().text != ";"; has_more; has_more = accept(",")) {
    const Token& name = word();
    const auto found =
        std::ranges::find(behaviors_, name.text, &std::pair<std::string, Term>::first);
    if (found == behaviors_.end())
      unit_.sources.fail(name.location, "there is no behavior " + quoted(name.text));
    assumed.push_back(found->second);
  }
  if (assumed.empty())
    for (const auto& [name, condition] : behaviors_) assumed.push_back(condition);
  if (assumed.size() > max_binders) unit_.sources.fail(start, "there are too many behaviors");
  Term claim = build_.predicate(TermBuilder::number(is_complete ? 0 : 1, start));
  for (std::size_t i = 0; i < assumed.size(); ++i) {
    if (is_complete) claim = build_.connective(Term::either, std::move(claim), assumed[i]);
    for (std::size_t j = 0; j < i && !is_complete; ++j)
      claim =
          build_.connective(Term::both, std::move(claim),
                            build_.negation(build_.connective(Term::both, assumed[j], assumed[i])));
  }
  return ending_here(TermBuilder::make(Term::titled, start, {claim}), start);
}

Term ClauseParser::bind(const std::string& name, const Type* type, Location location) {
  if (bound_.size() == max_binders) unit_.sources.fail(location, "too many logic variables");
  const Term variable{Term::bound, type, location, {}, Operator::add, std::ssize(bound_)};
  return bound_.emplace_back(name, variable).second;
}

// binders = type name "[]"? ("," (type | "*"*) name "[]"?)*
std::vector<Term> ClauseParser::binders(std::vector<Term>& ranges) {
  std::vector<Term> variables;
  do {
    const std::optional<const Type*> given = type();
    if (!given && variables.empty()) fail_expecting("a type such as `integer`");
    const Type* own = given ? *given : variables.back().type;
    while (!given && is_pointer(own)) own = own->target;
    while (own != nullptr && accept("*")) own = unit_.types.pointer_to(own);
    const Token& name = word();
    if (own != nullptr && accept("[")) {
      expect("]");
      own = unit_.types.pointer_to(own);
    }
    if (own != nullptr && (!own->is_scalar() || own->is_wide()))
      unit_.sources.fail(name.location, "a logic variable of this type is not supported");
    const Term& variable = variables.emplace_back(bind(name.text, own, name.location));
    if (own == nullptr || is_pointer(own)) continue;
    const std::int64_t count = own->kind == Type::boolean ? 2 : std::int64_t{1} << 8 * own->size;
    const std::int64_t low = own->is_signed ? -count / 2 : 0;
    ranges.push_back(
        build_.binary(Operator::at_least, variable, TermBuilder::number(low, name.location)));
    ranges.push_back(
        build_.binary(Operator::less, variable, TermBuilder::number(low + count, name.location)));
  } while (accept(","));
  return variables;
}

// Gives "Here", "Pre", "LoopEntry", "LoopCurrent", a label of the definition, or one of the code.
std::string ClauseParser::label() {
  const Token& token = word();
  const std::string& name = token.text;
  const auto require = [&](bool is_allowed, const char* where) {
    if (!is_allowed) unit_.sources.fail(token.location, "the label " + quoted(name) + where);
  };
  if (name == "Here") return name;
  if (defining_ != nullptr) {
    require(std::ranges::count(defining_->labels, name) > 0, " is not one of this declaration's");
    return name;
  }
  const bool is_in_code = kind_ == Clause::assertion || kind_ == Clause::invariant;
  if (name == "Pre") return is_in_code || kind_ == Clause::postcondition ? name : "Here";
  if (name == "Old" && kind_ == Clause::frame) return "Here";
  if (name == "Old" || name == "Post") {
    require(kind_ == Clause::postcondition, " belongs in an `ensures`");
    return name == "Old" ? "Pre" : "Here";
  }
  if (name == "LoopEntry" || name == "LoopCurrent") {
    require(is_in_code, " belongs in a loop, or in its annotation");
    return name == "LoopCurrent" && kind_ == Clause::invariant ? "Here" : name;
  }
  require(name != "Init", " is not supported");
  require(is_in_code, " is not visible in a contract");
  return name;
}

// call = name ("{" label ("," label)* "}")? ("(" term ("," term)* ")")?
Term ClauseParser::logic_call(const std::string& name, Location start) {
  std::vector<const LogicDefinition*> overloads;
  for (const LogicDefinition& each : unit_.logic)
    if (each.name == name && each.kind != LogicDefinition::lemma) overloads.push_back(&each);
  if (overloads.empty())
    unit_.sources.fail(start, quoted(name) +
                                  " is no logic function or predicate that is declared in this "
                                  "comment or before it");
  Term call{.kind = Term::call};
  if (accept("{")) {
    do call.labels.push_back(label());
    while (accept(","));
    expect("}");
  }
  if (accept("(")) {
    do call.operands.push_back(build_.value(term()));
    while (accept(","));
    expect(")");
  }
  const LogicDefinition* found = overloads[0];
  for (const LogicDefinition* each : overloads)
    if (each->parameters.size() == call.operands.size()) found = each;
  if (call.operands.size() != found->parameters.size())
    unit_.sources.fail(start,
                       quoted(name) + " takes " + amount(found->parameters.size(), "argument"));
  const bool has_labels = call.labels.size() == found->labels.size() ||
                          std::max(call.labels.size(), found->labels.size()) == 1;
  if (!has_labels)
    unit_.sources.fail(start, quoted(name) + " takes " + amount(found->labels.size(), "label"));
  call.type = found->result;
  call.definition = found;
  if (defining_ != nullptr) defining_->reached.insert(found);
  for (std::size_t i = 0; i < call.operands.size(); ++i) {
    const Type* given = call.operands[i].type;
    const Type* wanted = found->parameters[i].second;
    if (is_pointer(given) != is_pointer(wanted) ||
        (is_pointer(given) && given->stride() != wanted->stride()))
      unit_.sources.fail(
          call.operands[i].location,
          "this does not have the type of the parameter " + quoted(found->parameters[i].first));
  }
  return ending_here(std::move(call), start);
}

}  // namespace fpcc::c::acsl
