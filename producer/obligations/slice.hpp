// Chooses the facts to try for one goal: those nearest to it, so that the cost of an obligation
// does not grow with the program. It adds the instances of the library's lemmas about memory,
// types and quantifiers that those facts call for, which leaves a problem of plain arithmetic.
#pragma once

#include <set>

#include "producer/obligations/graph.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::obligations {

struct Effort {
  std::size_t facts;
  Tier tier;
  std::size_t unrollings;  // of recursive types
};

class Slice {
 public:
  Slice(Graph& graph, Point* point, Term goal, Effort effort);

  std::vector<solver::Fact> facts;
  std::vector<Fact*> origins;  // for each of them; null for an instance of a lemma
  bool is_complete = true;     // nothing relevant was left out

 private:
  struct Atom {
    Term term;
    bool is_known;  // as opposed to wanted
    std::size_t unrollings;
    bool is_field;  // a read in the unfolding of a known type
  };

  // slice.cpp
  void add_conditions();
  void add_facts_about(Term symbol);
  void choose(Fact* fact);
  void add_rule(Term proof, const Terms& premises, Term conclusion);
  void scan(Term claim, bool is_known, std::size_t unrollings = 0, bool is_field = false);

  // instances.cpp
  void expand(const Atom& atom);
  void expand_read(Term atom);
  void relate_reads(Term atom, const Terms& others);
  void read_over_store(Term atom, const MemoryStep& step);
  void read_through(Term atom, Term previous, Range range);
  void expand_kept(Term atom);
  void expand_typed(const Atom& atom);
  void transport(Term known, Term wanted);
  void instantiate(const Fact& quantified, Term read);
  [[nodiscard]] bool descends_from(Term memory, Term earlier) const;

  Graph& graph_;
  Point* point_;
  Effort effort_;
  std::size_t chosen_ = 0;
  std::deque<Term> symbols_;
  std::deque<Atom> atoms_;
  std::unordered_set<Term> seen_symbols_;
  std::unordered_set<Term> seen_claims_;
  std::set<std::pair<std::size_t, bool>> scanned_;
  Terms reads_;
  Terms field_reads_;  // those in unfolded types
  Terms known_types_;
  Terms wanted_types_;
  std::vector<const Fact*> quantified_;
  Terms instantiated_reads_;
};

}  // namespace fpcc::obligations
