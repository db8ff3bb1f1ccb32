// Chooses the facts to try for one goal: those nearest to it, so that the cost of an obligation
// does not grow with the program. It adds the instances of the library's lemmas about memory,
// types and quantifiers that those facts call for, which leaves a problem of plain arithmetic.
#pragma once

#include <map>

#include "producer/obligations/decidable.hpp"
#include "producer/obligations/graph.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::obligations {

struct Effort {
  std::size_t facts;
  Tier tier;
  std::size_t unrollings;  // of recursive types and functions, and generations of instances
};

class Slice {
 public:
  Slice(Graph& graph, Point* point, Term goal, Effort effort);

  // Adds instances of lemmas that speak of the terms in this counterexample. Whether there were
  // any.
  bool refine(const solver::Answer& answer);
  [[nodiscard]] bool can_refine() const { return !waiting_.empty(); }

  std::vector<solver::Fact> facts;
  std::vector<Fact*> origins;  // for each of them; null for an instance of a lemma
  bool is_complete = true;     // nothing relevant was left out

  std::vector<Witness> witnesses;  // that the facts mention, and that a proof must bind

 private:
  struct Quantifier {
    Term term;
    Terms patterns;
  };
  struct Atom {
    Term term;
    bool is_known;  // as opposed to wanted
    std::size_t unrollings;
    bool is_field;  // a read in the unfolding of a known type
  };

  struct Instance {
    const Lemma* lemma;
    Substitution values;
    Term claim;
    std::size_t unrollings;
  };

  // slice.cpp
  void complete();
  void add_conditions();
  void add_facts_about(Term symbol);
  void choose(Fact* fact);
  void add_rule(Term proof, const Terms& premises, Term conclusion);
  void scan(Term claim, bool is_known, std::size_t unrollings = 0, bool is_field = false);

  // instances.cpp
  void expand(const Atom& atom);
  void expand_read(Term atom, std::size_t unrollings);
  void relate_reads(Term atom, const Terms& others);
  void read_over_store(Term atom, const MemoryStep& step, std::size_t unrollings);
  void read_through(Term atom, Term previous, Range range, std::size_t unrollings);
  void expand_kept(Term atom);
  void expand_typed(const Atom& atom);
  void transport(Term known, Term wanted);
  [[nodiscard]] bool descends_from(Term memory, Term earlier) const;

  // quantifiers.cpp
  Term likely_value(Term symbol);
  Term index_of(Term k, Term pattern, Term address);
  void expand_quantifier(const Atom& atom);
  void add_witness(const Atom& atom);
  void instantiate(const Quantifier& quantifier, const Atom& trigger);
  void instantiate_at_counters();
  void instantiate_at(Term quantifier, Term index, std::size_t unrollings);

  // matching.cpp
  void add_trigger(const Atom& atom);
  void complete_match(const Lemma& lemma, const Substitution& values, std::size_t unrollings);
  [[nodiscard]] std::optional<std::size_t> novelty(const Instance& instance,
                                                   const solver::Answer& answer) const;

  // applications.cpp
  void add_instance(const Lemma& lemma, const Substitution& values, std::size_t unrollings);
  void expand_application(const Atom& atom);
  void add_frame(const Lemma& lemma, Substitution values, std::size_t unrollings);
  void narrow_frame(Term wide, Term narrow);
  Terms given_frames(Term memory);
  void relate_applications(Term a, Term b);

  // divisions.cpp
  void relate_divisions();
  void relate_truncation(Term a, Term b, Term x, Term y);

  Graph& graph_;
  Point* point_;
  Term goal_;
  Effort effort_;
  std::size_t chosen_ = 0;
  std::deque<Term> symbols_;
  std::deque<Atom> atoms_;
  std::unordered_set<Term> seen_symbols_;
  std::unordered_set<Term> seen_claims_;
  std::map<std::pair<std::size_t, bool>, std::size_t> scanned_;  // with the fewest unrollings
  Terms reads_;
  Terms field_reads_;  // those in unfolded types
  Terms known_types_;
  Terms wanted_types_;
  std::vector<Quantifier> quantifiers_;  // those that take instances
  std::vector<Atom> triggers_;
  Terms applications_;
  std::unordered_map<const Lemma*, std::size_t> instances_;
  std::vector<Instance> waiting_;
  bool has_products_ = false;  // in a lemma or function
  bool has_conditions_ = false;
  bool has_counters_ = false;
  std::size_t match_steps_ = 0;
  std::size_t computed_calls_ = 0;
};

}  // namespace fpcc::obligations
