// The solver's view of terms: connectives over linear constraints, in which every opaque integer,
// quotient, remainder, conditional and product is a numbered unknown.
#pragma once

#include <deque>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

#include "producer/logic/term.hpp"
#include "producer/solver/linear.hpp"

namespace fpcc::solver {

using logic::Term;

enum class Shape : std::uint8_t {
  truth,
  falsity,
  atom,
  inequality,
  equation,
  conjunction,
  disjunction,
  implication,  // also `not`
};

struct Formula {
  Term term;
  Shape shape = Shape::atom;
  const Formula* left = nullptr;  // of a connective
  const Formula* right = nullptr;
  Term low = nullptr;  // the sides of an inequality or equation
  Term high = nullptr;
  Constraint constraint{};  // on high - low

  bool is_arithmetic() const { return shape == Shape::inequality || shape == Shape::equation; }
  bool is_clause() const { return shape == Shape::disjunction || shape == Shape::implication; }
};

using Formulas = std::vector<const Formula*>;

struct Hypothesis {
  const Formula* claim;
  Term proof;  // inferable
};

using Hypotheses = std::vector<Hypothesis>;

struct Model {
  Values integers{};
  std::set<Term, logic::BySerial> true_atoms{};

  bool satisfies(const Formula* formula) const;
};

using Factors = std::vector<std::size_t>;  // unknowns that are no products, ascending

struct Unknown {
  Term term;
  Factors factors;                      // just itself, unless it is a product
  const Formula* definition = nullptr;  // of a quotient, remainder or conditional
  Term definition_proof = nullptr;
};

// Everything that some formulas mention, directly or through definitions, in order of discovery.
struct Vocabulary {
  std::vector<std::size_t> unknowns{};
  Formulas atoms{};
  Formulas comparisons{};
  Hypotheses definitions{};
};

class Translator {
 public:
  const Formula* formula(Term proposition);
  const Formula* negation(const Formula* formula);  // of an inequality, another inequality
  const Formula* at_least_zero(const Linear& form);
  Vocabulary vocabulary(const Formulas& formulas) const;

  const Unknown& unknown(std::size_t number) const { return unknowns_[number]; }
  Linear monomial(const Factors& factors);
  Term term(const Linear& form) const;

 private:
  const Linear& polynomial(Term number);
  Linear expand(Term number);
  std::optional<mpz_class> literal(Term number);  // if the kernel computes it to one
  Linear opaque(Term number);
  void define(std::size_t number);

  std::unordered_map<Term, Formula> formulas_;
  std::unordered_map<Term, Linear> polynomials_;
  std::unordered_map<Term, std::optional<mpz_class>> literals_;
  std::map<Factors, std::size_t> products_;
  std::deque<Unknown> unknowns_;
};

Factors merged(const Factors& a, const Factors& b);

}  // namespace fpcc::solver
