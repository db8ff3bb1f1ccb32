#include "producer/language/development.hpp"

#include <algorithm>

#include "consumer/io/text.hpp"
#include "policy/text.hpp"
#include "producer/language/declarations.hpp"
#include "producer/language/shorten.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::language {
namespace {

// The kernel's own constants. Were this text or the reading of policy/logic to differ from the
// kernel's, proofs would be refused, never wrongly accepted.
constexpr std::string_view primitives = R"(
  axiom Z : Type
  axiom le (a b : Z) : Prop
  axiom add (a b : Z) : Z
  axiom sub (a b : Z) : Z
  axiom mul (a b : Z) : Z
  axiom div (a b : Z) : Z
  axiom mod (a b : Z) : Z
  axiom land (a b : Z) : Z
  axiom ifle (A : Type) (a b : Z) (x y : A) : A
)";
constexpr std::string_view equality = "inductive Eq (A : Type) (a : A) : A -> Prop | refl : Eq a";

std::string describe(const Source& source, const Mistake& mistake, const Syntax* declaration) {
  const Position at = mistake.at.line == 0 && declaration != nullptr ? declaration->at : mistake.at;
  std::string text = printable(source.name);
  text += ":" + std::to_string(std::max(at.line, source.first_line)) + ":" +
          std::to_string(std::max<std::size_t>(at.column, 1)) + ": ";
  if (declaration != nullptr && declaration->form == Form::declaration)
    text += "in `" + (*declaration)[0].text + "`: ";
  return text + mistake.cause + (mistake.goals.empty() ? "" : "\ngoal:\n" + mistake.goals);
}

template <typename Parse>
auto parsed(const Source& source, Parse parse) {
  try {
    return parse(decode_text(source.text, std::string(source.name)), source.first_line);
  } catch (const Mistake& mistake) {
    throw Error(Failure::unusable, describe(source, mistake, nullptr));
  }
}

}  // namespace

Development::Development() {
  recall({"primitives", primitives});
  environment_.mark_all_primitive();
  recall({"primitives", equality});
  for (const auto& [name, text] : logic_texts()) recall({name, text});
}

Development::~Development() = default;

logic::Theory& Development::theory() {
  if (!theory_) theory_ = std::make_unique<logic::Theory>();
  return *theory_;
}

solver::Solver& Development::solver() {
  if (!solver_) solver_ = std::make_unique<solver::Solver>();
  return *solver_;
}

logic::Declaration Development::elaborate(const Syntax& syntax, bool with_proof) {
  return elaborate_declaration(
      syntax, environment_, [this]() -> solver::Solver& { return solver(); }, with_proof);
}

void Development::recall(const Source& source) {
  for (const Syntax& syntax : parsed(source, parse_declarations)) {
    try {
      if (syntax.form == Form::directive)
        obey_directive(syntax, environment_);
      else
        enter_declaration(syntax, elaborate(syntax, false), environment_);
    } catch (const Mistake& mistake) {
      throw Error(Failure::rejected, describe(source, mistake, &syntax));
    }
  }
}

// Offers the kernel the shortest form of a proof first.
logic::Encoded Development::check(logic::Declaration declaration) {
  Term whole = declaration.value;
  if (declaration.form == logic::Declaration::lemma) {
    for (const Shortening way : {Shortening::bold, Shortening::careful}) {
      declaration.value = shorten(whole, environment_, way);
      try {
        return theory().add(declaration);
      } catch (const Error& error) {
        if (error.failure == Failure::exhausted) break;
      }
    }
  }
  declaration.value = whole;
  try {
    return theory().add(declaration);
  } catch (const Error& error) {
    std::string_view cause = error.what();
    const std::string prefix = "in `" + declaration.name + "`: ";
    if (cause.starts_with(prefix)) cause.remove_prefix(prefix.size());
    throw Mistake{{}, "the kernel refuses it: " + std::string(cause)};
  }
}

std::vector<logic::Encoded> Development::add(const Source& source) {
  std::vector<logic::Encoded> checked;
  std::string errors;
  const auto is_unchecked = [&](const std::string& name) { return theory().find(name) == nullptr; };
  for (const Syntax& syntax : parsed(source, parse_declarations)) {
    try {
      if (syntax.form == Form::directive) {
        obey_directive(syntax, environment_);
        continue;
      }
      if (syntax.text == "axiom") throw Mistake{syntax.at, "a proof cannot add an axiom"};
      const logic::Declaration declaration = elaborate(syntax, true);
      // What rests on a lemma that failed cannot be checked, and needs no message of its own.
      if (errors.empty() || std::ranges::none_of(logic::encode(declaration).uses, is_unchecked))
        checked.push_back(check(declaration));
      enter_declaration(syntax, declaration, environment_);
    } catch (const Mistake& mistake) {
      errors += (errors.empty() ? "" : "\n\n") + describe(source, mistake, &syntax);
      if (syntax.text != "lemma") break;
      try {
        enter_declaration(syntax, elaborate(syntax, false), environment_);
      } catch (const Mistake&) {
        break;
      }
    }
  }
  if (!errors.empty()) throw Error(Failure::rejected, errors);
  return checked;
}

Typed Development::term(const Source& source, const std::vector<Local>& variables, Term expected) {
  const Syntax syntax = parsed(source, parse_term);
  try {
    return elaborate_term(
        syntax, environment_, [this]() -> solver::Solver& { return solver(); }, variables,
        expected);
  } catch (const Mistake& mistake) {
    throw Error(Failure::rejected, describe(source, mistake, nullptr));
  }
}

}  // namespace fpcc::language
