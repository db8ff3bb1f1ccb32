#include "consumer/reader/logic_text.hpp"

#include <set>

#include "consumer/reader/tokens.hpp"
#include "policy/text.hpp"

namespace fpcc {
namespace {

using kernel::Constant;
using kernel::Term;
using kernel::TermList;

struct Infix {
  int level;  // higher binds tighter; the connectives group to the right
  const char* constant;
};
constexpr int comparison_level = 4;
const std::map<std::string_view, Infix> infixes{
    {"->", {1, ""}},   {"\\/", {2, "Or"}}, {"/\\", {3, "And"}}, {"=", {4, "Eq"}},
    {"<=", {4, "le"}}, {"<", {4, "le"}},   {"+", {5, "add"}},   {"-", {5, "sub"}},
    {"*", {6, "mul"}}, {"/", {6, "div"}},  {"%", {6, "mod"}}};
const std::set<std::string_view> closing_words{"define", "inductive", "axiom", "in", "then",
                                               "else",   "return",    "with",  "end"};

class Reader {
 public:
  Reader(Logic& logic, std::string_view source_name, std::string_view text)
      : tokens(std::string(source_name), text), logic_(logic), terms_(logic.environment.terms) {}

  // declaration := 'define' name binders ':' term ':=' term | 'axiom' name binders ':' term
  //              | 'inductive' name binders ':' term ('|' name binders [':' term])*
  kernel::Constants declaration() {
    const std::string keyword = tokens.take();
    const std::string name = tokens.take_name();
    scope_.clear();
    const TermList domains = binders();
    tokens.expect(":");
    const Term* type = quantify(domains, term());
    if (keyword == "axiom") return {logic_.environment.assume(name, type)};
    if (keyword == "inductive")
      return logic_.environment.declare({name, type, domains.size(), constructors(name)});
    if (keyword != "define") tokens.fail("a declaration cannot start with `" + keyword + "`");
    tokens.expect(":=");
    return {logic_.environment.define(name, type, abstract(0))};
  }

  // term := application (infix term)*, where a < b is a + 1 <= b and a = b is Eq Z a b
  const Term* term(int lowest = 0) {
    const Term* left = application();
    while (infixes.contains(tokens.peek()) && infixes.at(tokens.peek()).level >= lowest) {
      const std::string symbol = tokens.take();
      const auto [level, constant] = infixes.at(symbol);
      if (symbol == "->") return terms_.pi(left, under("_"));
      if (symbol == "<") left = terms_.apply(global("add"), {left, terms_.integer(1)});
      const Term* head =
          symbol == "=" ? terms_.apply(global("Eq"), {global("Z")}) : global(constant);
      left = terms_.apply(head, {left, term(level < comparison_level ? level : level + 1)});
    }
    return left;
  }

  Tokens tokens;

 private:
  std::vector<kernel::Inductive::Constructor> constructors(const std::string& family) {
    std::vector<kernel::Inductive::Constructor> found;
    scope_.push_back(family);
    while (tokens.accept("|")) {
      const std::string name = tokens.take_name();
      const TermList fields = binders();
      found.push_back(
          {name, quantify(fields, tokens.accept(":") ? term() : terms_.variable(fields.size()))});
      scope_.resize(scope_.size() - fields.size());
    }
    return found;
  }

  // binders := ('(' name+ ':' term ')')*
  TermList binders() {
    TermList domains;
    while (tokens.accept("(")) {
      std::vector<std::string> names;
      while (!tokens.accept(":")) names.push_back(tokens.take_name());
      const Tokens at_type = tokens;
      for (const std::string& name : names) {
        tokens = at_type;  // read again, under the names before it
        domains.push_back(term());
        scope_.push_back(name);
      }
      tokens.expect(")");
    }
    return domains;
  }

  const Term* quantify(const TermList& domains, const Term* body) {
    for (std::size_t i = domains.size(); i > 0; --i) body = terms_.pi(domains[i - 1], body);
    return body;
  }

  // Reads a term, and makes it a function of the names in scope after the first `outer`.
  const Term* abstract(std::size_t outer) {
    const Term* body = term();
    for (; scope_.size() > outer; scope_.pop_back()) body = terms_.lambda(body);
    return body;
  }

  const Term* under(const std::string& name) {
    scope_.push_back(name);
    return abstract(scope_.size() - 1)->parts[0];
  }

  // function := name* '=>' term
  const Term* function() {
    const std::size_t outer = scope_.size();
    while (!tokens.accept("=>")) scope_.push_back(tokens.take_name());
    return abstract(outer);
  }

  const Term* after(std::string_view keyword) {
    tokens.expect(keyword);
    return term();
  }

  // application := 'fun' function | 'forall' binders ',' term | 'exists' binders ',' term
  //              | 'let' name ':=' term 'in' term | if | match | select | atom+
  const Term* application() {
    if (tokens.accept("fun")) return function();
    if (tokens.accept("if")) return conditional();
    if (tokens.accept("match")) return match();
    if (tokens.accept("select")) return selection();
    if (tokens.peek() == "forall" || tokens.peek() == "exists") {
      const bool is_universal = tokens.take() == "forall";
      const TermList domains = binders();
      const Term* body = after(",");
      for (std::size_t i = domains.size(); i > 0; --i, scope_.pop_back())
        body = is_universal ? terms_.pi(domains[i - 1], body)
                            : terms_.apply(global("Exists"), {domains[i - 1], terms_.lambda(body)});
      return body;
    }
    if (tokens.accept("let")) {
      const std::string name = tokens.take_name();
      const Term* value = after(":=");
      tokens.expect("in");
      return terms_.node(Term::let, {value, under(name)});
    }
    const Term* result = atom();
    while (tokens.peek() == "(" || tokens.at_number() ||
           (tokens.at_name() && !closing_words.contains(tokens.peek())))
      result = terms_.apply(result, {atom()});
    return result;
  }

  // if := 'if' comparison ['return' type] 'then' term 'else' term; the type is Z unless given
  const Term* conditional() {
    const Term* test = term();
    if (head_of(test)->constant != logic_.find("le") || test->parts.size() != 3)
      tokens.fail("`if` needs a comparison");
    const Term* type = tokens.accept("return") ? term() : global("Z");
    return terms_.apply(global("ifle"),
                        {type, test->parts[1], test->parts[2], after("then"), after("else")});
  }

  // match := 'match' term ':' family 'return' type 'with' ('|' constructor function)* 'end'
  // A case names the fields, then the results of the match on those that are recursive.
  const Term* match() {
    const Term* major = term();
    const Term* type = after(":");
    const Constant* family = head_of(type)->constant;
    if (family == nullptr) tokens.fail("`match` needs an inductive type");
    TermList arguments(arguments_of(type).begin(), arguments_of(type).end());
    tokens.expect("return");
    arguments.push_back(terms_.lambda(under("_")));
    tokens.expect("with");
    for (std::size_t position = 0; tokens.accept("|"); ++position) {
      const Constant* constructor = global(tokens.take())->constant;
      if (constructor->owner != family || constructor->position != position)
        tokens.fail("the cases must follow the constructors' order");
      arguments.push_back(function());
    }
    tokens.expect("end");
    arguments.push_back(major);
    return terms_.apply(global(std::string(family->name) + ".rec"), arguments);
  }

  // select := 'select' term 'return' type 'with' ('|' number '=>' term)+ 'end'
  const Term* selection() {
    const Term* key = term();
    const Term* type = after("return");
    tokens.expect("with");
    tokens.expect("|");
    const std::size_t first = std::stoul(std::string(tokens.peek()));
    TermList choices;
    do {
      tokens.expect(std::to_string(first + choices.size()));
      choices.push_back(after("=>"));
    } while (tokens.accept("|"));
    tokens.expect("end");
    return select(terms_, logic_, type, key, first, choices);
  }

  // atom := '(' term ')' | number | 'Prop' | 'Type' | name ['.' name]
  const Term* atom() {
    if (tokens.accept("(")) {
      const Term* inner = term();
      tokens.expect(")");
      return inner;
    }
    if (tokens.at_number()) return terms_.integer(mpz_class(tokens.take(), 0));
    if (tokens.accept("Prop")) return terms_.sort(kernel::prop_sort);
    if (tokens.accept("Type")) return terms_.sort(kernel::type_sort);
    std::string name = tokens.take_name();
    if (tokens.accept(".")) name += "." + tokens.take_name();
    for (std::size_t index = 0; index < scope_.size(); ++index)
      if (scope_[scope_.size() - 1 - index] == name) return terms_.variable(index);
    return global(name);
  }

  const Term* global(const std::string& name) {
    if (logic_.find(name) == nullptr) tokens.fail("`" + name + "` is not declared");
    return terms_.global(logic_.find(name));
  }

  Logic& logic_;
  kernel::Terms& terms_;
  std::vector<std::string> scope_;
};

}  // namespace

Logic::Logic(Budget& budget) : environment(budget) {
  for (const Constant* constant : environment.primitives()) constants[constant->name] = constant;
  for (const auto& [name, text] : logic_texts()) read(name, text);
}

void Logic::read(std::string_view source_name, std::string_view text) {
  for (Reader reader(*this, source_name, text); !reader.tokens.peek().empty();)
    for (const Constant* constant : reader.declaration())
      if (!constants.emplace(constant->name, constant).second)
        reader.tokens.fail("`" + std::string(constant->name) + "` is declared twice");
}

const Term* Logic::read_term(std::string_view text) {
  Reader reader(*this, "term", text);
  const Term* term = reader.term();
  reader.tokens.expect("");
  return term;
}

const Constant* Logic::find(std::string_view name) const {
  const auto found = constants.find(name);
  return found == constants.end() ? nullptr : found->second;
}

const Term* select(kernel::Terms& terms, const Logic& logic, const Term* type, const Term* key,
                   std::size_t first, std::span<const Term* const> choices) {
  if (choices.size() == 1) return choices[0];
  const std::size_t half = choices.size() / 2;
  return terms.apply(terms.global(logic.find("ifle")),
                     {type, key, terms.integer(first + half - 1),
                      select(terms, logic, type, key, first, choices.first(half)),
                      select(terms, logic, type, key, first + half, choices.subspan(half))});
}

}  // namespace fpcc
