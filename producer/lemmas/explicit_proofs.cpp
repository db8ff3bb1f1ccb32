// In proof text a logic function is a definition of the same name, whose first argument is the
// memory if it reads any, and NAME_equation is its equation.
#include "producer/lemmas/explicit_proofs.hpp"

#include <algorithm>
#include <sstream>

#include "consumer/error.hpp"
#include "producer/language/development.hpp"
#include "producer/language/printer.hpp"
#include "producer/library/library.hpp"

namespace fpcc::lemmas {

using namespace logic;
using namespace obligations;

namespace {

// Writes terms as text that reads back in the library's environment.
class Writer {
 public:
  Writer(const SourceTheory& theory, const language::Environment& library)
      : theory_(theory), library_(library) {
    for (const NamedFunction& function : theory.functions) {
      std::string name = free_name(function.name);
      while (library.find(name + "_equation") != nullptr) name += '_';
      names_.push_back(name);
    }
  }

  // The source's name, unless the library or the language has taken it.
  [[nodiscard]] std::string free_name(std::string name) const {
    constexpr std::array keywords{
        "at",     "by",     "else",  "end",       "exists", "forall",   "fun",
        "if",     "in",     "let",   "match",     "select", "then",     "with",
        "return", "define", "lemma", "inductive", "axiom",  "implicit", "transparent"};
    while (library_.find(name) != nullptr || std::ranges::count(keywords, name) > 0) name += '_';
    return name;
  }

  [[nodiscard]] const std::string& name(std::size_t function) const { return names_[function]; }

  [[nodiscard]] std::string text(Term term) const {
    return language::print(term, {.environment = &library_, .most_nodes = 1'000'000});
  }

  // The binders, and the term over them.
  [[nodiscard]] std::pair<std::string, std::string> declared(const Lemma& lemma, Term term) const {
    std::string binders;
    Substitution renamed;
    std::vector<std::string> taken = names_;
    for (Term variable : lemma.binders()) {
      std::string name = variable->name;
      while (library_.find(name) != nullptr ? occurs(constant(name), term)
                                            : free_name(name) != name)
        name += '_';
      while (std::ranges::count(taken, name) > 0) name += '_';
      renamed[variable] = fresh_variable(taken.emplace_back(name));
      const bool is_memory = variable == lemma.memory || variable == lemma.earlier_memory;
      binders += " (" + name + (is_memory ? " : Memory)" : " : Z)");
    }
    return {binders, text(substitute(term, renamed))};
  }

  [[nodiscard]] std::string statement(const std::string& name, const Lemma& lemma) const {
    const auto [binders, claim] = declared(lemma, by_name(lemma.claim));
    return name + binders + " : " + claim;
  }

 private:
  [[nodiscard]] Term by_name(Term term) const {
    if (!is_application(term)) {
      Terms parts;
      for (Term part : term->parts) parts.push_back(by_name(part));
      return with_parts(term, parts);
    }
    const auto found =
        std::ranges::find(theory_.functions, function_of(term), &NamedFunction::definition);
    if (found == theory_.functions.end()) return term;
    Terms arguments;
    if (memory_of(term) != constant("no_memory")) arguments.push_back(memory_of(term));
    for (Term argument : arguments_of(term)) arguments.push_back(by_name(argument));
    return call(names_[static_cast<std::size_t>(found - theory_.functions.begin())], arguments);
  }

  const SourceTheory& theory_;
  const language::Environment& library_;
  std::vector<std::string> names_;
};

// The name under which the text declares the lemma, which may end in underscores.
std::optional<std::string> declared_name(const SourceTheory& theory, const std::string& lemma) {
  std::istringstream lines(theory.proofs.text);
  for (std::string line; std::getline(lines, line);) {
    std::ranges::replace_if(
        line, [](char c) { return c == '(' || c == '{' || c == ':'; }, ' ');
    std::istringstream words(line);
    std::string keyword;
    std::string name;
    if (words >> keyword >> name && keyword == "lemma" && name.starts_with(lemma) &&
        name.find_first_not_of('_', lemma.size()) == std::string::npos)
      return name;
  }
  return std::nullopt;
}

}  // namespace

Lemma equation_of(const NamedFunction& function) {
  Lemma lemma{.kind = Lemma::equation};
  if (has_kind(function.definition, Formula::element)) lemma.memory = fresh_variable("M");
  for (const std::string& name : function.parameters)
    lemma.variables.push_back(fresh_variable(name));
  lemma.patterns = {application(function.definition, lemma.memory, lemma.variables)};
  lemma.claim = eq(lemma.patterns[0], body_of(function.definition, lemma.memory, lemma.variables));
  return lemma;
}

bool has_explicit_proof(const SourceTheory& theory, const std::string& lemma) {
  return declared_name(theory, lemma).has_value();
}

Terms check_explicit_proofs(const SourceTheory& theory, const std::vector<Lemma>& equations,
                            std::vector<Encoded>& declarations) {
  Terms proofs(theory.lemmas.size());
  if (theory.proofs.text.empty()) return proofs;
  const auto development = library::development();
  const language::Environment library = development->environment();
  const Writer writer(theory, library);
  for (Encoded declaration : declarations) development->theory().add(declaration);
  const auto add = [&](const language::Source& source) {
    std::ranges::move(development->add(source), std::back_inserter(declarations));
  };
  auto proved = equations.begin();
  for (std::size_t i = 0; i < theory.functions.size(); ++i, ++proved) {
    proved = std::ranges::find(proved, equations.end(), Lemma::equation, &Lemma::kind);
    const auto [binders, applied] = writer.declared(*proved, proved->patterns[0]);
    const std::string name = writer.name(i) + "_equation";
    add({theory.functions[i].place, "define " + writer.name(i) + binders + " : Z := " + applied});
    declarations.push_back(development->theory().add(
        {Declaration::lemma, name, statement_of(*proved), proved->proof}));
    development->recall(
        {theory.functions[i].place, "lemma " + writer.statement(name, *proved) + " := _"});
  }
  add({theory.proofs.name, theory.proofs.text});
  for (std::size_t i = 0; i < theory.lemmas.size(); ++i) {
    const StatedLemma& stated = theory.lemmas[i];
    const std::optional<std::string> given = declared_name(theory, stated.name);
    if (!given) continue;
    const std::string name = "this.lemma" + std::to_string(declarations.size());
    try {
      declarations.push_back(development->theory().add(
          {Declaration::lemma, name, statement_of(lemma_of(stated)), constant(*given)}));
    } catch (const Error&) {
      throw Error(Failure::rejected, stated.place + ": the lemma `" + *given + "` in " +
                                         theory.proofs.name + " proves something else\n" +
                                         open_goal(theory, i));
    }
    proofs[i] = constant(name);
  }
  return proofs;
}

std::string open_goal(const SourceTheory& theory, std::size_t lemma) {
  const auto library = library::statements();
  const Writer writer(theory, library->environment());
  const StatedLemma& stated = theory.lemmas[lemma];
  std::string text = "  to prove it yourself, complete this in " +
                     (theory.proofs.name.empty() ? "a file of proofs" : theory.proofs.name) +
                     ":\n\n";
  for (std::size_t i = 0; i < theory.functions.size(); ++i)
    text += "# given: " +
            writer.statement(writer.name(i) + "_equation", equation_of(theory.functions[i])) + "\n";
  return text + "lemma " + writer.statement(writer.free_name(stated.name), lemma_of(stated)) +
         " := by\n  skip";
}

}  // namespace fpcc::lemmas
