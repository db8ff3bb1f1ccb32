#include "tests/solver/problem.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "producer/language/development.hpp"

namespace fpcc::solver::testing {
namespace {

using namespace logic;

struct Reader {
  Budget budget{{}};
  Logic logic{budget};
};

Logic& reader() {
  static Reader instance;
  return instance.logic;
}

mpz_class value(Term term, const Answer& answer) {
  if (term->kind == Kind::integer) return term->number;
  if (term->kind == Kind::variable) return answer.model.contains(term) ? answer.model.at(term) : 0;
  const std::string& name = term->parts[0]->name;
  const auto operand = [&](std::size_t i) { return value(term->parts[i], answer); };
  if (name == "ifle") return operand(operand(2) <= operand(3) ? 4 : 5);
  const mpz_class a = operand(1);
  const mpz_class b = operand(2);
  if (name == "add") return a + b;
  if (name == "sub") return a - b;
  if (name == "mul") return a * b;
  mpz_class quotient = 0;
  if (b != 0) mpz_fdiv_q(quotient.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  return name == "div" ? quotient : a - b * quotient;
}

bool holds(Term term, const Answer& answer) {
  const std::vector<Term>& parts = term->parts;
  if (term->kind == Kind::variable) return answer.atoms.at(term);
  if (term->kind == Kind::constant) return term->name == "True";
  if (term->kind == Kind::pi) return !holds(parts[1], answer) || holds(parts[2], answer);
  const std::string& name = parts[0]->name;
  if (name == "le") return value(parts[1], answer) <= value(parts[2], answer);
  if (name == "Eq") return value(parts[2], answer) == value(parts[3], answer);
  if (name == "not") return !holds(parts[1], answer);
  const bool left = holds(parts[1], answer);
  return name == "And" ? left && holds(parts[2], answer) : left || holds(parts[2], answer);
}

}  // namespace

Solver& shared_solver() {
  static Solver instance;
  return instance;
}

Theory& theory() {
  static language::Development development;
  if (development.theory().find("or_cases") != nullptr) return development.theory();
  for (const std::string name : {"core.proof", "solver.proof"}) {
    std::ostringstream text;
    text << std::ifstream(FPCC_SOURCE_DIR "/producer/library/" + name).rdbuf();
    development.add({name, text.str()});
  }
  return development.theory();
}

Problem parse(const std::string& text) {
  const std::string names = "abcdefghijklmnopqrstuvwxyzPQRS";
  std::string binders;
  for (const char name : names) {
    binders += std::string(" (") + name + (name >= 'a' ? " : Z)" : " : Prop)");
  }
  const kernel::Term* body = reader().read_term("forall" + binders + ", " + text);
  Problem problem;
  std::vector<Term> scope;
  for (const char name : names) {
    scope.push_back(fresh_variable(std::string(1, name)));
    problem.variables.emplace_back(scope.back(), Theory::named(body->parts[0]));
    body = body->parts[1];
  }
  problem.goal = Theory::named(body, scope);
  for (; problem.goal->kind == Kind::pi; problem.goal = problem.goal->parts[2]) {
    problem.claims.push_back(problem.goal->parts[1]);
  }
  return problem;
}

std::string show(Term term) {
  if (term->kind == Kind::integer) return term->number.get_str();
  if (term->parts.empty()) return term->name;
  static const std::map<Kind, std::string> openings{{Kind::pi, "(pi "},
                                                    {Kind::lambda, "(fun "},
                                                    {Kind::let, "(let "},
                                                    {Kind::linear, "(linear "},
                                                    {Kind::apply, "("}};
  std::string text = openings.at(term->kind);
  for (Term part : term->parts) text += show(part) + " ";
  text.back() = ')';
  return text;
}

std::string show(const Problem& problem) {
  std::string text;
  for (Term claim : problem.claims) text += show(claim) + "\n";
  return text + "|- " + show(problem.goal);
}

std::size_t checked_proof_size(const Problem& problem) {
  std::vector<Fact> facts;
  for (Term claim : problem.claims) facts.push_back({fresh_variable("fact"), claim});
  Term proof = shared_solver().prove(facts, problem.goal);
  if (proof == nullptr) return 0;
  static std::size_t proved = 0;
  Declaration lemma{Declaration::lemma, "proved" + std::to_string(++proved), problem.goal, proof};
  Declaration bare{Declaration::lemma, lemma.name, nullptr, constant("Z")};
  auto binders = problem.variables;
  for (const Fact& fact : facts) binders.emplace_back(fact.proof, fact.claim);
  std::ranges::reverse(binders);
  for (const auto& [variable, type] : binders) {
    lemma.type = pi(variable, type, lemma.type);
    lemma.value = lambda(variable, lemma.value);
  }
  bare.type = lemma.type;
  return theory().add(lemma).body.size() + 1 - encode(bare).body.size();
}

bool falsifies(const Answer& answer, const Problem& problem) {
  const auto is_true = [&](Term claim) { return holds(claim, answer); };
  return std::ranges::all_of(problem.claims, is_true) && !is_true(problem.goal);
}

}  // namespace fpcc::solver::testing
