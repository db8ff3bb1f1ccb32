// Hands the text of a declaration to the consumer's readers, and brings their errors back.
#include "producer/assembler/declarations.hpp"

#include <algorithm>
#include <charconv>
#include <set>

#include "consumer/error.hpp"
#include "consumer/reader/policy_text.hpp"

namespace fpcc::assembly {
namespace {

// A declaration as one line, with constants replaced by their values and registers in lower case.
class Excerpt {
 public:
  Excerpt(const Source& source, const Declaration& declaration, const Symbols& symbols)
      : source_(source) {
    for (Cursor cursor : declaration.lines) {
      for (std::size_t end = 0; !cursor.at_end();) {
        const Place place = cursor.place();
        if (place.column != end || end == 0) append(" ", place);
        end = place.column + cursor.peek().size();
        if (cursor.at_name()) names_.emplace(cursor.peek());
        const auto constant = symbols.constants.find(cursor.peek());
        const bool is_register = cursor.at_register();
        const std::string token = cursor.take();
        if (constant != symbols.constants.end())
          append(std::to_string(constant->second), place);
        else
          append(is_register ? lower_case(token) : token, place);
      }
      end_ = cursor.place();
    }
  }

  [[nodiscard]] const std::set<std::string>& names() const { return names_; }

  [[nodiscard]] Place place_of(const Tokens& tokens) const {
    if (tokens.peek().empty()) return end_;
    return places_[static_cast<std::size_t>(tokens.peek().data() - text_.data())];
  }

  // Gives `reader` the tokens, all of which it must take.
  template <typename Reader>
  void read(Reader reader) const {
    try {
      Tokens tokens("", text_);
      reader(tokens);
      if (!tokens.peek().empty()) tokens.fail_expecting("the end of the declaration");
    } catch (const Error& error) {
      relocate(error.what());
    }
  }

 private:
  void append(const std::string& token, Place place) {
    text_ += token;
    places_.resize(text_.size(), place);
  }

  // The readers' messages are "source:line:column: cause", and here the line is always 1.
  [[noreturn]] void relocate(std::string_view message) const {
    constexpr std::string_view prefix = ":1:";
    std::size_t column = 0;
    if (message.starts_with(prefix)) {
      std::from_chars(message.begin() + prefix.size(), message.end(), column);
      message.remove_prefix(message.find(' ') + 1);
    }
    source_.fail(column - 1 < places_.size() ? places_[column - 1] : end_, std::string(message));
  }

  const Source& source_;
  std::string text_;
  std::vector<Place> places_;  // of each character
  Place end_;
  std::set<std::string> names_;
};

Formula slot(std::int64_t index) { return {Formula::slot, index}; }

// Only the names that a hint mentions, since a source can have very many labels.
Scope hint_scope(const std::set<std::string>& names, const Program& program,
                 const Scope& parameters) {
  constexpr std::string_view entry_prefix = "entry_";
  const Formula zero{Formula::number, 0};
  Scope scope{
      {"m", {zero, 4, 4}}, {"m8", {zero, 1, 1}}, {"m16", {zero, 2, 1}}, {"m32", {zero, 4, 1}}};
  for (const std::string& name : names) {
    const auto at_entry = name.starts_with(entry_prefix)
                              ? register_named(std::string_view(name).substr(entry_prefix.size()))
                              : std::nullopt;
    if (const auto current = register_named(name))
      scope[lower_case(name)] = {slot(current_slots + *current)};
    else if (parameters.contains(name))
      scope[name] = parameters.at(name);
    else if (program.labels.contains(name))
      scope[name] = {
          {Formula::plus, 0, {slot(base_slot), {Formula::number, program.labels.at(name)}}}};
    else if (at_entry)
      scope[name] = {slot(*at_entry)};
  }
  return scope;
}

// variables := '(' (name [':' scalar '[' ']']),* ')'
std::vector<std::string> read_variables(Tokens& tokens, Scope& scope) {
  const std::map<std::string_view, Word> sizes{{"u8", 1},  {"i8", 1},  {"u16", 2},
                                               {"i16", 2}, {"u32", 4}, {"i32", 4}};
  std::vector<std::string> names;
  for (tokens.expect("("); !tokens.accept(")");) {
    if (!names.empty()) tokens.expect(",");
    if (names.size() == register_count || std::ranges::count(names, tokens.peek()) > 0)
      tokens.fail("too many variables, or one named twice");
    names.push_back(tokens.take_name());
    Meaning& variable = scope[names.back()] = {slot(std::ssize(names) - 1)};
    if (!tokens.accept(":")) continue;
    if (!sizes.contains(tokens.peek())) tokens.fail_expecting("an array type such as i32[]");
    variable.size = variable.stride = sizes.at(tokens.peek());
    variable.is_signed = tokens.take().starts_with('i');
    tokens.expect("[");
    tokens.expect("]");
  }
  return names;
}

bool at_typing(Tokens tokens, const Scope& scope) {
  try {
    read_expression(tokens, scope);
  } catch (const Error&) {
    return false;  // a condition need not start with an expression
  }
  return tokens.peek() == ":";
}

}  // namespace

Scope read_types(const Source& source, const Survey& survey) {
  Tokens intlist("intlist", "list(int)");
  Scope types{{"intlist", {read_shape(intlist, {})}}};
  const std::set<std::string_view> constructors{"int",   "const",  "ref",  "offset",
                                                "field", "record", "list", "rec"};
  for (const Declaration& declaration : survey.declarations) {
    if (declaration.directive != ".type") continue;
    const Cursor& start = declaration.lines.front();
    if (types.contains(start.peek()) || constructors.contains(start.peek()))
      start.fail("the type '" + std::string(start.peek()) + "' is already defined");
    // type := '.type' name '=' shape
    Excerpt(source, declaration, survey.symbols).read([&](Tokens& tokens) {
      const std::string name = tokens.take_name();
      tokens.expect("=");
      const Formula shape = read_shape(tokens, types);
      types[name] = {shape};
    });
  }
  return types;
}

Scope auxiliary_scope(const Symbols& symbols) {
  Scope scope;
  for (const std::string& name : symbols.auxiliaries)
    scope.emplace(name, Meaning{slot(auxiliary_slots + std::ssize(scope))});
  return scope;
}

Signature read_declared_signature(const Source& source, const Declaration& declaration,
                                  const Symbols& symbols, const Scope& types,
                                  const Scope& functions) {
  Signature signature;
  Excerpt(source, declaration, symbols).read([&](Tokens& tokens) {
    // A procedure's need of stack may depend on its arguments. No host could evaluate that.
    Scope names = auxiliary_scope(symbols);
    names.insert(functions.begin(), functions.end());
    if (declaration.directive == ".procedure") names["entry_r31"] = {slot(stack_register)};
    signature = read_signature(tokens, types, names);
  });
  return signature;
}

// lemma := name variables ':' condition
Scope read_theory(const Source& source, const Survey& survey, SourceTheory& theory) {
  Scope functions;
  for (const Declaration& declaration : survey.declarations) {
    if (declaration.directive != ".function" && declaration.directive != ".lemma") continue;
    const std::string place =
        source.name() + ":" +
        std::to_string(source.line_at(declaration.lines.front().place()).number);
    Excerpt(source, declaration, survey.symbols).read([&](Tokens& tokens) {
      Tokens head = tokens;
      const std::string name = head.take_name();
      Scope scope = functions;
      const std::vector<std::string> variables = read_variables(head, scope);
      if (declaration.directive == ".function") {
        read_function(tokens, functions);
        return theory.functions.push_back({name, variables, functions.at(name).formula, place});
      }
      if (std::ranges::count(theory.lemmas, name, &StatedLemma::name) > 0)
        tokens.fail("this lemma is declared twice");
      tokens = head;
      tokens.expect(":");
      theory.lemmas.push_back({name, variables, read_condition(tokens, scope), place});
    });
  }
  return functions;
}

// citation := name '(' expressions ')'
Citation read_citation(const Source& source, const Declaration& declaration, const Symbols& symbols,
                       const Program& program, const Scope& parameters) {
  const Excerpt excerpt(source, declaration, symbols);
  const Scope scope = hint_scope(excerpt.names(), program, parameters);
  const std::vector<StatedLemma>& lemmas = program.theory.lemmas;
  Citation citation;
  excerpt.read([&](Tokens& tokens) {
    const auto lemma = std::ranges::find(lemmas, tokens.peek(), &StatedLemma::name);
    if (lemma == lemmas.end()) tokens.fail_expecting("the name of a lemma");
    citation.lemma = static_cast<std::size_t>(lemma - lemmas.begin());
    tokens.take();
    tokens.expect("(");
    while (citation.arguments.size() < lemma->variables.size()) {
      if (!citation.arguments.empty()) tokens.expect(",");
      citation.arguments.push_back(read_expression(tokens, scope));
    }
    tokens.expect(")");
  });
  return citation;
}

Assertion read_variant(const Source& source, const Declaration& declaration, const Symbols& symbols,
                       const Program& program, const Scope& parameters) {
  const Excerpt excerpt(source, declaration, symbols);
  Assertion variant;
  excerpt.read([&](Tokens& tokens) {
    variant.source = source.line_at(excerpt.place_of(tokens));
    variant.claim = read_expression(tokens, declaration.directive == ".decreases"
                                                ? parameters
                                                : hint_scope(excerpt.names(), program, parameters));
  });
  return variant;
}

// hints := hint (',' hint)*
// hint  := expression ':' shape | condition
std::vector<Assertion> read_hints(const Source& source, const Declaration& declaration,
                                  const Symbols& symbols, const Program& program,
                                  const Scope& parameters) {
  const Excerpt excerpt(source, declaration, symbols);
  const Scope scope = hint_scope(excerpt.names(), program, parameters);
  std::vector<Assertion> hints;
  excerpt.read([&](Tokens& tokens) {
    do {
      Assertion& hint = hints.emplace_back();
      hint.source = source.line_at(excerpt.place_of(tokens));
      if (at_typing(tokens, scope)) {
        hint.claim = read_expression(tokens, scope);
        tokens.expect(":");
        hint.shape = read_shape(tokens, program.types);
      } else {
        hint.claim = read_condition(tokens, scope);
      }
    } while (tokens.accept(","));
  });
  return hints;
}

}  // namespace fpcc::assembly
