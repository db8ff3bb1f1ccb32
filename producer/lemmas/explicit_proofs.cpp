// In proof text a logic function is a definition of the same name, whose first argument is the
// memory if it reads any, and NAME_equation is its equation.
#include "producer/lemmas/explicit_proofs.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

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
    for (const StatedLemma& lemma : theory.lemmas) {
      std::string name = free_name(lemma.name);
      const auto is_taken = [&](const std::string& other) {
        return name == other || name == other + "_equation";
      };
      while (std::ranges::any_of(names_, is_taken)) name += '_';
      lemma_names_.push_back(name);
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
  [[nodiscard]] const std::string& lemma_name(std::size_t lemma) const {
    return lemma_names_[lemma];
  }

  [[nodiscard]] std::string text(Term term) const {
    return language::print(term, {.environment = &library_, .most_nodes = 1'000'000});
  }

  // The binders, with one for each premise, and the rest of the term.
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
    term = substitute(term, renamed);
    for (std::size_t count = 1; term->kind == Kind::pi; term = term->parts[2], ++count) {
      std::string name = "h" + std::to_string(count);
      while (std::ranges::count(taken, name) > 0) name += '_';
      binders += "\n    (" + name + " : " + text(term->parts[1]) + ")" +
                 (term->parts[2]->kind == Kind::pi ? "" : "\n   ");
    }
    return {binders, text(term)};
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
  std::vector<std::string> lemma_names_;
};

// A declaration of the text, which lasts until the next line that starts one.
struct Piece {
  std::string lemma{};  // the name of what it claims, if anything
  std::string text{};
  std::size_t first_line = 1;
};

std::vector<Piece> pieces_of(const std::string& text) {
  std::vector<Piece> pieces(1);
  std::istringstream lines(text);
  std::size_t number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    std::string plain = line;
    std::ranges::replace_if(
        plain, [](char c) { return c == '(' || c == '{' || c == ':'; }, ' ');
    std::istringstream words(plain);
    std::string keyword;
    std::string name;
    if (words >> keyword >> name &&
        (keyword == "lemma" || keyword == "axiom" || keyword == "define"))
      pieces.push_back({keyword == "define" ? "" : name, "", number});
    pieces.back().text += line + '\n';
  }
  return pieces;
}

// The name in the text may end in underscores.
std::optional<std::size_t> position_of(const std::vector<Piece>& pieces, const std::string& lemma) {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const std::string& name = pieces[i].lemma;
    if (name.starts_with(lemma) && name.find_first_not_of('_', lemma.size()) == std::string::npos &&
        (!found || name.size() < pieces[*found].lemma.size()))
      found = i;
  }
  return found;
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
  return position_of(pieces_of(theory.proofs.text), lemma).has_value();
}

struct ProofText::State {
  State(const SourceTheory& stated, std::vector<Encoded>& made)
      : theory(stated), declarations(made) {}

  const SourceTheory& theory;
  std::vector<Encoded>& declarations;
  decltype(library::development()) development = library::development();
  language::Environment library = development->environment();
  Writer writer{theory, library};
  std::vector<Piece> pieces = pieces_of(theory.proofs.text);
  std::size_t checked = 0;  // of the pieces
  std::size_t known = 0;    // of the declarations, to the development

  void catch_up() {
    while (known < declarations.size()) {
      Encoded declaration = declarations[known++];
      development->theory().add(declaration);
    }
  }

  void add(const language::Source& source) {
    catch_up();
    std::ranges::move(development->add(source), std::back_inserter(declarations));
    known = declarations.size();
  }

  void declare(const std::string& name, Term statement, Term proof) {
    catch_up();
    declarations.push_back(development->theory().add({Declaration::lemma, name, statement, proof}));
    ++known;
  }

  void give(const std::string& name, const Lemma& proved, const std::string& place) {
    declare(name, statement_of(proved), proved.proof);
    development->recall({place, "lemma " + writer.statement(name, proved) + " := _"});
  }

  void check_up_to(std::size_t end) {
    if (end <= checked) return;
    const std::size_t first_line = pieces[checked].first_line;
    std::string text;
    while (checked < end) text += pieces[checked++].text;
    add({theory.proofs.name, text, first_line});
  }
};

ProofText::ProofText(const SourceTheory& theory, const std::vector<Lemma>& equations,
                     std::vector<Encoded>& declarations) {
  if (theory.proofs.text.empty()) return;
  state_ = std::make_unique<State>(theory, declarations);
  const Writer& writer = state_->writer;
  auto proved = equations.begin();
  for (std::size_t i = 0; i < theory.functions.size(); ++i, ++proved) {
    proved = std::ranges::find(proved, equations.end(), Lemma::equation, &Lemma::kind);
    const auto [binders, applied] = writer.declared(*proved, proved->patterns[0]);
    const std::string& place = theory.functions[i].place;
    state_->add({place, "define " + writer.name(i) + binders + " : Z := " + applied});
    state_->give(writer.name(i) + "_equation", *proved, place);
  }
}

ProofText::~ProofText() = default;

Term ProofText::proof_of(std::size_t lemma) {
  if (!state_) return nullptr;
  const SourceTheory& theory = state_->theory;
  const StatedLemma& stated = theory.lemmas[lemma];
  const std::optional<std::size_t> position = position_of(state_->pieces, stated.name);
  if (!position) return nullptr;
  state_->check_up_to(*position + 1);
  const std::string& given = state_->pieces[*position].lemma;
  const std::string name = "this.lemma" + std::to_string(state_->declarations.size());
  try {
    state_->declare(name, statement_of(lemma_of(stated)), constant(given));
  } catch (const Error&) {
    throw Error(Failure::rejected, stated.place + ": the lemma `" + given + "` in " +
                                       theory.proofs.name + " proves something else\n" +
                                       open_goal(theory, lemma));
  }
  return constant(name);
}

void ProofText::offer(std::size_t lemma, const Lemma& proved) {
  if (!state_) return;
  const std::string& name = state_->writer.lemma_name(lemma);
  if (state_->development->environment().find(name) == nullptr)
    state_->give(name, proved, state_->theory.lemmas[lemma].place);
}

void ProofText::check_the_rest() {
  if (state_) state_->check_up_to(state_->pieces.size());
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
  for (std::size_t i = 0; i < lemma; ++i)
    if (!theory.lemmas[i].is_assertion && !has_explicit_proof(theory, theory.lemmas[i].name))
      text +=
          "# given: " + writer.statement(writer.lemma_name(i), lemma_of(theory.lemmas[i])) + "\n";
  return text + "lemma " + writer.statement(writer.lemma_name(lemma), lemma_of(stated)) +
         " := by\n  skip";
}

}  // namespace fpcc::lemmas
