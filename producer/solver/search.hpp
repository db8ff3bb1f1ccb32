// Finds a constructive proof of a goal that Z3 has shown, or may show, to hold classically.
#pragma once

#include <functional>
#include <memory>

#include "producer/solver/refuter.hpp"

namespace fpcc::solver {

// One attempt, with one allowance of queries. Each function gives null if it finds no proof.
class Search {
 public:
  Search(Translator& translator, Oracle& oracle);

  Term run(const Hypotheses& facts, const Formula* goal);

 private:
  // Holds no conjunction, since those are taken apart as they are added.
  struct Context {
    Hypotheses hypotheses{};
    std::size_t droppable = 0;  // literals from this position on record the search's progress
    // It says no more than one that was just explored, so what was found out there still holds.
    bool is_restated = false;
    Formulas stuck{};  // implications whose premises do not follow
    // Of the literals, when they were found. Each shows that much does not follow from them.
    std::vector<std::shared_ptr<Model>> models{};

    Term find(const Formula* claim) const;
    Context without(std::size_t position) const;
    Hypotheses rows() const;
    Context literals() const;
    Formulas claims() const;
  };
  using Continuation = std::function<Term(const Context&)>;

  Term assume(Context context, const Hypotheses& added, const Continuation& rest);
  Term prove(Context context, const Formula* goal);
  Term prove_both(const Context& context, const char* rule, Term left, Term right);
  Term explore(const Context& context, const Goal& goal);
  Term close(const Context& context, const Goal& goal);
  Term expand(Context context, const Goal& goal);
  Term use_rule(const Context& context, const Goal& goal, std::size_t position, Term premise);
  Term choose_disjunct(const Context& context, const Goal& goal, const Model* model);
  Term split(Context context, const Goal& goal, const Hypothesis& disjunction,
             bool is_forced = false);
  Term split_on_missing(const Context& context, const Goal& goal, const Model& model);
  bool literals_give(Context& context, const Formula* claim, const Vocabulary& wanted);
  const Formula* missing_literal(const Context& literals, const Formula* wanted,
                                 const Model& model);
  Outcome check(const Formulas& formulas, const Formula* focus);
  bool entails(const Context& context, const Formula* claim);

  Translator& translator_;
  Oracle& oracle_;
  Refuter refuter_;
  std::size_t effort_limit_;
  std::size_t depth_ = 0;
  std::unordered_set<Term> sealed_;  // the caller's terms, which may rebind its variables
};

}  // namespace fpcc::solver
