// What is known, and what must be proved, at each point of a program.
//
// Points form the dominator tree, and every value is named once, so a fact holds at every point
// below its own and is never restated. Where paths meet there is a cut, which names the values
// that differ. Its invariant is whichever of its candidate facts the proof turns out to need.
#pragma once

#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "producer/obligations/functions.hpp"
#include "producer/program/program.hpp"
#include "producer/solver/solver.hpp"

namespace fpcc::obligations {

struct Cut;
struct Fact;
struct Obligation;

struct Point {
  Point* parent = nullptr;
  Point* jump = nullptr;  // a further ancestor, for logarithmic search
  std::size_t depth = 0;
  std::size_t serial = 0;
  Fact* condition = nullptr;  // the latest branch condition on the way here
  Cut* cut = nullptr;         // the latest cut on the way here
  std::vector<Fact*> facts{};
};

bool dominates(const Point* upper, const Point* lower);

// Cheap facts are tried first; most obligations need no others.
enum class Tier : std::uint8_t { arithmetic, memory, paths };

// Why something must hold, in the user's terms.
struct Reason {
  SourceLine source{};
  std::string demand{};
  std::vector<std::pair<std::string, Term>> values{};  // to show in a counterexample
};

struct Fact {
  Point* point = nullptr;
  Term proof = nullptr;
  Term claim = nullptr;
  Tier tier = Tier::arithmetic;
  Cut* cut = nullptr;  // set for a candidate, which must be proved on each edge into that cut
  std::optional<SourceLine> given{};  // set for the user's own hint, which may not be dropped
  Fact* earlier_condition = nullptr;
  Term defines = nullptr;  // set if it only says how this variable was computed

  // For a candidate that says what one edge knew: that edge, and the fact there, if any.
  std::optional<std::size_t> path{};
  Fact* original = nullptr;

  bool is_dropped = false;
  bool is_used = false;  // by the finished proof
  std::vector<Obligation*> on_edges{};
  std::vector<Obligation*> users{};
};

// One way to meet an obligation: a claim, and the lemma to apply to its proof, if any.
struct Route {
  Term claim;
  Term lemma = nullptr;
};

struct Obligation {
  Point* point = nullptr;
  std::vector<Route> routes{};  // the likeliest first
  Reason reason{};
  Fact* candidate = nullptr;  // set if this is to keep a candidate, on the edge `edge`
  std::size_t edge = 0;
  Term proof = nullptr;
  std::vector<Fact*> uses{};
  std::vector<Fact*>
      choices{};  // in place of routes: candidates, of which the first that holds is used
  // Set by a Decider.
  bool is_optional = false;
  bool has_failed = false;
  solver::Verdict verdict = solver::Verdict::valid;
};

struct Range {
  Term low;
  Term high;
};

struct Edge {
  Point* point = nullptr;
  bool is_back = false;
  Substitution values{};  // of the cut's variables
  SourceLine source{};
  std::vector<std::pair<std::string, Term>> shown{};
};

struct Cut {
  Point* outer = nullptr;  // what every edge has in common
  Point* inner = nullptr;  // where its variables and candidates are
  bool is_loop = false;
  std::vector<Edge> edges{};
  Terms variables{};  // those for integers
  Terms cells{};      // ghosts that stand for words of memory, to which each edge gives a value
  Terms ghosts{};     // further integers that candidates about single paths mention
  std::vector<Fact*> candidates{};
  std::unordered_map<Term, Fact*> by_claim{};
  bool has_paths = false;
};

// How one memory comes from the one before it.
struct MemoryStep {
  enum Kind : std::uint8_t { store, call, merge };
  Kind kind;
  Term previous;
  Term proof = nullptr;  // of `stores` or of `keeps_outside`
  // What a store or call may change; for a merge, ranges that may well be unchanged.
  std::vector<Range> ranges{};
  Term width = nullptr;  // of a store, with its value
  Term value = nullptr;
  Cut* cut = nullptr;  // of a merge
};

class Graph {
 public:
  Graph() { variables_[auxiliaries()].points.push_back(&points_.emplace_back()); }
  Point* root() { return &points_.front(); }
  Point* below(Point* parent);

  Term integer_variable(Point* point, std::string_view name);
  Term other_variable(Point* point, std::string_view name);
  Term memory_after(Point* point, MemoryStep step);
  [[nodiscard]] const MemoryStep* step_to(Term memory) const;  // null for the first memory
  bool is_visible(Term term, const Point* point);
  [[nodiscard]] bool is_integer_symbol(Term term) const;
  // At the head of a loop, the memory on entering it. Anywhere else, the same memory.
  [[nodiscard]] Term memory_before_loop(Term memory, const Point* point) const;

  std::vector<Lemma> lemmas;

  // A conjunction is kept as its parts.
  void assume(Point* point, Term proof, Term claim, Tier tier = Tier::arithmetic);
  // As `assume`, for a fact that tells nothing of other values unless something restricts this one.
  void define(Point* point, Term variable, Term proof, Term claim, Tier tier = Tier::arithmetic);
  // Whether a test, assumption or candidate mentions the variable, or one computed from it.
  [[nodiscard]] bool is_restricted(Term variable) const { return restricted_.contains(variable); }
  Point* branch(Point* from, Term proof, Term condition);
  Cut* cut(Point* outer, bool is_loop);
  Fact* propose(Cut* cut, Term claim, Tier tier = Tier::arithmetic);
  // Proposes for a join what each edge knew, under the number of that edge. This loses nothing
  // about integers, but makes a large invariant.
  void propose_paths(Cut* join);
  Obligation* require(Obligation obligation) {
    return &obligations_.emplace_back(std::move(obligation));
  }

  std::deque<Obligation>& obligations() { return obligations_; }
  std::deque<Cut>& cuts() { return cuts_; }
  const Terms& symbols_of(Term term);
  const std::vector<Fact*>& facts_about(Term symbol) { return by_symbol_[symbol]; }  // by point

 private:
  struct Binding {
    bool is_integer = false;
    std::vector<const Point*> points{};
  };
  Fact* add(Fact fact);
  void restrict(Term claim);
  bool can_export(Term claim, const Cut& join);
  void export_variables(Term claim, Cut& join);

  std::deque<Point> points_;
  std::deque<Fact> facts_;
  std::deque<Cut> cuts_;
  std::deque<Obligation> obligations_;
  std::unordered_map<Term, Binding> variables_;
  std::unordered_map<Term, MemoryStep> memories_;
  std::unordered_map<Term, Terms> symbols_;
  std::unordered_map<Term, Terms> definitions_;  // of the variables that are not restricted
  std::unordered_set<Term> restricted_;
  Term defined_ = nullptr;  // by the facts that are being added
  std::unordered_map<Term, std::vector<Fact*>> by_symbol_;
};

}  // namespace fpcc::obligations
