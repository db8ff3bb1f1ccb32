// A recursive-descent parser for ACSL's terms. Each grammar rule stands above its function.
#include "producer/c/acsl/parser.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <utility>

#include "producer/c/acsl/clauses.hpp"

namespace fpcc::c::acsl {
namespace {

using Level = std::map<std::string, Operator, std::less<>>;

const Level& comparisons() {
  static const Level level{{"<", Operator::less},     {">", Operator::greater},
                           {"<=", Operator::at_most}, {">=", Operator::at_least},
                           {"==", Operator::equal},   {"!=", Operator::unequal}};
  return level;
}

// From the loosest to the tightest. The empty one is where the comparisons stand.
const std::vector<Level>& levels() {
  static const std::vector<Level> all{
      {{"|", Operator::bit_or}},
      {{"^", Operator::bit_xor}},
      {{"&", Operator::bit_and}},
      {},
      {{"<<", Operator::shift_left}, {">>", Operator::shift_right}},
      {{"+", Operator::add}, {"-", Operator::subtract}},
      {{"*", Operator::multiply}, {"/", Operator::divide}, {"%", Operator::remainder}}};
  return all;
}

std::string first_word(Location comment, const Sources& sources) {
  const auto no_macros = [](const std::string&, Location) { return std::optional<Macro>(); };
  return tokenise(comment, sources, no_macros).front().text;
}

class Parser : public ClauseParser {
 public:
  Parser(Location comment, Unit& unit, Names& names, const Type* result)
      : ClauseParser(comment, unit, names), result_(result) {}

 private:
  static constexpr std::size_t max_operators = 400;

  // term = equivalence ("?" term ":" term)?
  Term term() override {
    Term test = equivalence();
    if (!accept("?")) return test;
    const Location start = test.location;
    Term yes = term();
    expect(":");
    Term no = term();
    return ending_here(build_.choice(test, std::move(yes), std::move(no), start), start);
  }

  // equivalence = implication ("<==>" implication)*
  Term equivalence() {
    Term left = implication();
    while (accept("<==>")) {
      const Term right = build_.predicate(implication());
      left = TermBuilder::make(Term::choice, spanning(left.location, right.location),
                               {build_.predicate(left), right, build_.negation(right)});
    }
    return left;
  }

  // implication = disjunction ("==>" implication)?
  Term implication() {
    Term premise = disjunction();
    if (!accept("==>")) return premise;
    return build_.connective(Term::either, build_.negation(std::move(premise)), implication());
  }

  // disjunction = exclusion ("||" exclusion)*
  Term disjunction() {
    Term left = exclusion();
    while (accept("||")) left = build_.connective(Term::either, std::move(left), exclusion());
    return left;
  }

  // exclusion = conjunction ("^^" conjunction)*
  Term exclusion() {
    Term left = conjunction();
    while (accept("^^")) {
      const Term right = build_.predicate(conjunction());
      left = build_.choice(left, build_.negation(right), right,
                           spanning(left.location, right.location));
    }
    return left;
  }

  // conjunction = operation ("&&" operation)*
  Term conjunction() {
    Term left = operation(0);
    while (accept("&&")) left = build_.connective(Term::both, std::move(left), operation(0));
    return left;
  }

  // operation = operation (operator operation)*, by the levels above
  Term operation(std::size_t level) {
    if (level == levels().size()) return unary();
    const Level& symbols = levels()[level];
    Term left = operation(level + 1);
    if (symbols.empty()) return chain(std::move(left), level + 1);
    while (symbols.contains(peek().text)) {
      const Operator op = symbols.at(take().text);
      left = build_.binary(op, std::move(left), operation(level + 1));
    }
    return left;
  }

  // `a <= b < c` means `a <= b && b < c`.
  Term chain(Term left, std::size_t level) {
    std::optional<Term> all;
    while (comparisons().contains(peek().text)) {
      const Operator op = comparisons().at(take().text);
      Term right = operation(level);
      Term link = build_.binary(op, std::exchange(left, right), right);
      all = all ? build_.connective(Term::both, std::move(*all), std::move(link)) : std::move(link);
    }
    return all.value_or(left);
  }

  // unary = ("-" | "+" | "!" | "~" | "*" | "&" | "(" type ")") unary | "sizeof" ... | postfix
  Term unary() {
    const Location start = peek().location;
    if (++size_ > max_operators)
      unit_.sources.fail(start, "this clause is too long; split it into several");
    const auto from = [&](std::int64_t number) {
      return build_.binary(Operator::subtract, TermBuilder::number(number, start),
                           build_.integer(unary()));
    };
    if (accept("-")) return from(0);
    if (accept("~")) return from(-1);
    if (accept("+")) return build_.integer(unary());
    if (accept("!")) return ending_here(build_.negation(unary()), start);
    if (accept("*")) return ending_here(build_.pointee(unary()), start);
    if (accept("&")) return ending_here(build_.address(unary()), start);
    if (accept("sizeof")) {
      const std::optional<const Type*> named = parenthesised_type();
      const Type* type = named ? *named : unary().type;
      if (type == nullptr) unit_.sources.fail(start, "a mathematical integer has no size");
      return ending_here(TermBuilder::number(type->size, start), start);
    }
    if (const std::optional<const Type*> type = parenthesised_type()) {
      if (*type != nullptr && !(*type)->is_scalar())
        unit_.sources.fail(start, "a cast needs a number or pointer type");
      return ending_here(TermBuilder::make(Term::convert, start, {build_.value(unary())}, *type),
                         start);
    }
    return postfix();
  }

  std::optional<const Type*> parenthesised_type() {
    const std::size_t start = at_;
    const std::optional<const Type*> found = accept("(") ? type() : std::nullopt;
    if (found)
      expect(")");
    else
      at_ = start;
    return found;
  }

  // type = "integer" | "boolean" | (specifier+ | typedef | ("struct" | "enum") name) "*"*
  std::optional<const Type*> type() override {
    if (accept("integer")) return nullptr;
    if (accept("boolean")) return unit_.types.boolean();
    accept("const");
    const Type* found = nullptr;
    if (peek().text == "struct" || peek().text == "enum") {
      const Token& tag = take();
      found = names_.type_named(tag.text + ' ' + word().text);
      if (found == nullptr) unit_.sources.fail(tag.location, "this type is not declared");
    } else if (found = names_.type_named(peek().text); found != nullptr) {
      take();
    } else if (found = basic_type(); found == nullptr) {
      return std::nullopt;
    }
    for (accept("const"); accept("*"); accept("const")) found = unit_.types.pointer_to(found);
    return found;
  }

  const Type* basic_type() {
    if (accept("void")) return unit_.types.nothing();
    if (accept("_Bool")) return unit_.types.boolean();
    constexpr std::array<std::string_view, 6> specifiers{"signed", "unsigned", "char",
                                                         "short",  "int",      "long"};
    std::map<std::string, int> counts;
    while (std::ranges::find(specifiers, peek().text) != specifiers.end()) ++counts[take().text];
    if (counts.empty()) return nullptr;
    const Word size = counts["char"] > 0 ? 1 : counts["short"] > 0 ? 2 : counts["long"] > 1 ? 8 : 4;
    return unit_.types.integer(size, counts["unsigned"] == 0);
  }

  // postfix = primary ("[" (range | "..") "]" | "." name | "->" name)*
  Term postfix() {
    Term left = primary();
    for (const Location start = left.location; true; ++size_) {
      if (accept("[")) {
        Term index = peek().text == ".." && peek(1).text == "]" ? whole_range(left) : range();
        left = build_.pointee(build_.binary(Operator::add, std::move(left), std::move(index)));
        expect("]");
      } else if (peek().text == "." || peek().text == "->") {
        if (take().text == "->") left = build_.pointee(std::move(left));
        const Token& name = word();
        left = build_.member(left, name.text, name.location);
      } else {
        return left;
      }
      left = ending_here(std::move(left), start);
    }
  }

  Term whole_range(const Term& array) {
    const Location dots = take().location;
    if (array.type == nullptr || array.type->kind != Type::array || array.type->size == 0)
      unit_.sources.fail(dots, "the length of this is not known, so the range needs both ends");
    return TermBuilder::make(
        Term::range, dots,
        {TermBuilder::number(0, dots),
         TermBuilder::number(array.type->size / array.type->target->size - 1, dots)});
  }

  // range = term (".." term)?
  Term range() {
    Term low = term();
    if (!accept("..")) return low;
    const Location start = low.location;
    return ending_here(TermBuilder::make(Term::range, start,
                                         {build_.integer(std::move(low)), build_.integer(term())}),
                       start);
  }

  // primary = number | character | name | "(" range ")" | built-in
  Term primary() {
    const Location start = peek().location;
    if (accept("(")) {
      Term inner = range();
      expect(")");
      return ending_here(std::move(inner), start);
    }
    if (peek().kind == Token::number) return TermBuilder::number(number(take()), start);
    if (peek().kind == Token::character) return TermBuilder::number(character(take()), start);
    if (peek().kind != Token::word) fail_expecting("a term");
    const std::string& name = take().text;
    if (name.starts_with('\\')) return ending_here(built_in(name, start), start);
    for (auto each = bound_.rbegin(); each != bound_.rend(); ++each)
      if (each->first == name) return ending_here(each->second, start);
    if (peek().text == "(" || peek().text == "{") return logic_call(name, start);
    const std::optional<Term> named = names_.value_named(name);
    if (!named && std::ranges::count(unit_.logic, name, &LogicDefinition::name) > 0)
      return logic_call(name, start);
    if (!named) unit_.sources.fail(start, quoted(name) + " is not declared here");
    return ending_here(*named, start);
  }

  [[nodiscard]] std::int64_t number(const Token& token) const {
    std::string_view digits = token.text;
    digits = digits.substr(0, digits.find_last_not_of("uUlL") + 1);
    const bool is_hexadecimal = digits.starts_with("0x") || digits.starts_with("0X");
    const int base = is_hexadecimal ? 16 : digits.starts_with('0') ? 8 : 10;
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(digits.data() + (is_hexadecimal ? 2 : 0),
                                              digits.data() + digits.size(), value, base);
    if (error != std::errc() || end != digits.data() + digits.size())
      unit_.sources.fail(token.location, "this is not an integer below 2^63");
    return value;
  }

  [[nodiscard]] std::int64_t character(const Token& token) const {
    constexpr std::string_view letters = "0abfnrtv\\'\"";
    constexpr std::array<char, letters.size()> meanings{0,    '\a', '\b', '\f', '\n', '\r',
                                                        '\t', '\v', '\\', '\'', '"'};
    const std::string& text = token.text;
    if (text.size() == 3) return static_cast<std::int64_t>(text[1]);
    const std::size_t letter =
        text.size() == 4 && text[1] == '\\' ? letters.find(text[2]) : std::string_view::npos;
    if (letter == std::string_view::npos)
      unit_.sources.fail(token.location, "write this character as a number");
    return meanings.at(letter);
  }

  std::vector<Term> arguments() {
    std::vector<Term> found;
    expect("(");
    do found.push_back(build_.value(term()));
    while (accept(","));
    expect(")");
    return found;
  }

  Term built_in(const std::string& name, Location start) {
    if (name == "\\true" || name == "\\false")
      return build_.predicate(TermBuilder::number(name == "\\true" ? 1 : 0, start));
    if (name == "\\null") return TermBuilder::number(0, start);
    if (name == "\\forall" || name == "\\exists") return quantifier(name == "\\exists", start);
    if (name == "\\old" || name == "\\at") return earlier(name == "\\old", start);
    if (name == "\\let") return naming(start);
    if (name == "\\abs" || name == "\\min" || name == "\\max") return extreme(name, start);
    if (name == "\\result") {
      if (kind_ != Clause::postcondition || result_ == nullptr || result_->kind == Type::nothing)
        unit_.sources.fail(
            start, "`\\result` belongs in the `ensures` of a function that returns something");
      return TermBuilder::make(Term::result, start, {}, result_);
    }
    if (name != "\\valid" && name != "\\valid_read" && name != "\\separated")
      unsupported(start, name);
    const Term::Kind kind = name == "\\valid"       ? Term::valid
                            : name == "\\separated" ? Term::separated
                                                    : Term::valid_read;
    const std::vector<Term> pointers = arguments();
    if ((kind == Term::separated) != (pointers.size() > 1))
      unit_.sources.fail(start,
                         quoted(name) + (kind == Term::separated ? " takes two or more pointers"
                                                                 : " takes one pointer"));
    for (const Term& pointer : pointers)
      if (pointer.type == nullptr || pointer.type->kind != Type::pointer)
        unit_.sources.fail(pointer.location, "a pointer is needed here");
    return TermBuilder::make(kind, start, pointers);
  }

  // naming = "\let" name "=" term ";" term
  Term naming(Location start) {
    const std::string name = word().text;
    expect("=");
    const Term named = build_.value(term());
    expect(";");
    bind(name, is_pointer(named) ? named.type : nullptr, start);
    Term body = term();
    bound_.pop_back();
    if (!is_predicate(body)) body = build_.value(std::move(body));
    return TermBuilder::make(Term::let, start, {named, body}, body.type);
  }

  // extreme = "\abs" "(" term ")" | ("\min" | "\max") "(" term "," term ")"
  Term extreme(const std::string& name, Location start) {
    std::vector<Term> numbers = arguments();
    if (name == "\\abs")
      numbers.push_back(
          build_.binary(Operator::subtract, TermBuilder::number(0, start), numbers[0]));
    if (numbers.size() != 2) unsupported(start, name + " with these arguments");
    const Operator order = name == "\\min" ? Operator::at_most : Operator::at_least;
    return build_.choice(
        build_.binary(order, build_.integer(numbers[0]), build_.integer(numbers[1])), numbers[0],
        numbers[1], start);
  }

  // earlier = "\old" "(" term ")" | "\at" "(" term "," label ")"
  Term earlier(bool is_old, Location start) {
    if (is_old && kind_ != Clause::postcondition && kind_ != Clause::frame)
      unit_.sources.fail(start,
                         "`\\old` belongs in an `ensures`; in the code, write `\\at(e, Pre)`");
    expect("(");
    const Term inner = term();
    if (!is_old) expect(",");
    const char* at_call = kind_ == Clause::frame ? "Here" : "Pre";
    Term made = TermBuilder::at(inner, is_old ? at_call : label(), start);
    expect(")");
    return made;
  }

  // quantifier = ("\forall" | "\exists") type name ("," type? name)* ";" term
  Term quantifier(bool exists, Location start) {
    std::vector<Term> ranges;
    const std::vector<Term> variables = binders(ranges);
    expect(";");
    Term body = build_.predicate(term());
    for (const Term& range : ranges)
      body = build_.connective(exists ? Term::both : Term::either, std::move(body),
                               exists ? range : build_.negation(range));
    bound_.resize(bound_.size() - variables.size());
    return exists ? build_.negation(build_.every(variables, build_.negation(body), start))
                  : build_.every(variables, body, start);
  }

  const Type* result_;
};

}  // namespace

std::vector<Clause> read_annotation(Location comment, Unit& unit, Names& names,
                                    const Type* result) {
  return Parser(comment, unit, names, result).clauses();
}

void read_declarations(Location comment, Unit& unit, Names& names) {
  Parser(comment, unit, names, nullptr).declarations();
}

bool is_loop_annotation(Location comment, const Sources& sources) {
  return first_word(comment, sources) == "loop";
}

bool is_global_annotation(Location comment, const Sources& sources) {
  const std::string word = first_word(comment, sources);
  return word == "logic" || word == "predicate" || word == "lemma" || word == "axiomatic";
}

}  // namespace fpcc::c::acsl
