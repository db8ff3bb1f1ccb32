#include "producer/obligations/discharge.hpp"

#include <algorithm>
#include <array>

#include "producer/obligations/signs.hpp"
#include "producer/obligations/slice.hpp"

namespace fpcc::obligations {
namespace {

using namespace logic;

constexpr std::array<Effort, 5> efforts{{{36, Tier::arithmetic, 0},
                                         {96, Tier::memory, 1},
                                         {240, Tier::memory, 2},
                                         {400, Tier::paths, 2},
                                         {4000, Tier::paths, 3}}};
constexpr std::size_t max_refinements = 6;
constexpr std::size_t cheap_efforts = 3;
constexpr std::size_t guess_efforts = 4;  // a mere guess is not worth the last

void collect_terms(Term term, std::unordered_set<Term>& seen) {
  if (!seen.insert(term).second) return;
  for (Term part : term->parts) collect_terms(part, seen);
}

bool has_quantifier(Term claim) {
  return is_quantifier(claim) || is_existential(claim) ||
         std::ranges::any_of(claim->parts, has_quantifier);
}

bool mentions(Term term, std::string_view name) {
  return term->name == name ||
         std::ranges::any_of(term->parts, [&](Term part) { return mentions(part, name); });
}

class Discharger {
 public:
  Discharger(Graph& graph, solver::Solver& solver, bool builds_proofs)
      : graph_(graph), solver_(solver), builds_proofs_(builds_proofs) {}

  std::optional<Unproved> run(const Progress& progress) {
    std::vector<Obligation*> roots;
    for (Obligation& obligation : graph_.obligations()) roots.push_back(&obligation);
    const std::size_t required = roots.size();
    for (Cut& cut : graph_.cuts())
      for (Fact* fact : cut.candidates)
        if (fact->given) {
          demand(*fact);
          roots.insert(roots.end(), fact->on_edges.begin(), fact->on_edges.end());
        }
    std::vector<Obligation*> ordered = roots;
    std::ranges::stable_sort(ordered, {},
                             [](const Obligation* each) { return each->point->serial; });
    std::size_t done = 0;
    for (Obligation* root : ordered) {
      if (progress) progress(done++, ordered.size());
      for (pending_ = {root}; !pending_.empty();) {
        Obligation* next = pending_.back();
        pending_.pop_back();
        if (!settle(*next))
          return Unproved{
              next,
              last_.verdict == solver::Verdict::invalid && is_complete_ && !last_.may_be_spurious,
              last_};
      }
    }
    roots.resize(required);
    mark_used(roots);
    return std::nullopt;
  }

  bool decide(Obligation& root) {
    bool holds = !root.has_failed;
    for (pending_ = {&root}; !pending_.empty();) {
      Obligation* next = pending_.back();
      pending_.pop_back();
      if (next->has_failed || settle(*next)) continue;
      next->has_failed = true;
      next->verdict = last_.verdict;
      holds &= next->is_optional && next != &root;
    }
    return holds;
  }

  void demand(Fact& candidate) {
    if (candidate.cut == nullptr || !candidate.on_edges.empty()) return;
    for (std::size_t i = 0; i < candidate.cut->edges.size(); ++i) {
      const Edge& edge = candidate.cut->edges[i];
      Reason reason;
      if (candidate.given)
        reason = {*candidate.given,
                  (edge.is_back ? "the invariant must hold again after line "
                                : "the invariant must hold on arriving from line ") +
                      std::to_string(edge.source.number),
                  edge.shown};
      candidate.on_edges.push_back(graph_.require(
          {edge.point, {{substitute(candidate.claim, edge.values)}}, reason, &candidate, i}));
    }
    // The way into a loop is tried first: it refutes most wrong guesses at once.
    if (!candidate.given)
      pending_.insert(pending_.end(), candidate.on_edges.rbegin(), candidate.on_edges.rend());
  }

 private:
  // False if the obligation fails and cannot be given up.
  bool settle(Obligation& obligation) {
    Fact* candidate = obligation.candidate;
    if (obligation.proof != nullptr || (candidate != nullptr && candidate->is_dropped)) return true;
    uses_.clear();
    const bool is_guess = candidate != nullptr && !candidate->given;
    efforts_ = is_guess || obligation.is_optional ? guess_efforts : efforts.size();
    obligation.proof =
        candidate != nullptr && candidate->path ? restate(obligation) : prove(obligation);
    if (obligation.proof == nullptr) {
      if (is_guess) drop(*candidate);
      return is_guess;
    }
    obligation.uses = uses_;
    for (Fact* fact : uses_) {
      fact->users.push_back(&obligation);
      demand(*fact);
    }
    return true;
  }

  void drop(Fact& candidate) {
    candidate.is_dropped = true;
    for (Obligation* user : candidate.users) {
      if (std::ranges::find(user->uses, &candidate) == user->uses.end()) continue;
      user->proof = nullptr;
      user->uses.clear();
      pending_.push_back(user);
    }
  }

  // Proves `path = i -> claim`, which on its own edge is known, and on the others says nothing.
  Term restate(const Obligation& obligation) {
    const Fact& candidate = *obligation.candidate;
    if (obligation.edge != candidate.path || candidate.original == nullptr)
      return solver_.prove({}, obligation.routes[0].claim);
    if (candidate.original->is_dropped) return nullptr;
    uses_.push_back(candidate.original);
    return lambda(unused(), candidate.original->proof);
  }

  Term choose(const std::vector<Fact*>& choices) {
    const auto standing = std::ranges::find(choices, false, &Fact::is_dropped);
    if (standing != choices.end()) return uses_.emplace_back(*standing)->proof;
    // With one choice, the last answer is the counterexample to it.
    if (choices.size() > 1) last_ = {};
    return nullptr;
  }

  Term prove(const Obligation& obligation) {
    if (!obligation.choices.empty()) return choose(obligation.choices);
    const std::vector<Route>& routes = obligation.routes;
    if (routes.size() == 1) return follow(routes[0], structured(obligation.point, routes[0].claim));
    if (!routes.empty())
      if (Term proof = search(obligation.point, routes[0].claim, cheap_efforts))
        return follow(routes[0], proof);
    Term any = falsity();
    for (std::size_t i = routes.size(); i > 0; --i)
      any = i == routes.size() ? routes[i - 1].claim : disjunction(routes[i - 1].claim, any);
    Term proof = search(obligation.point, any, efforts_);
    if (proof == nullptr) return nullptr;
    if (routes.empty()) return use("absurd", 1, {proof});
    const std::vector<solver::Fact> core = witnesses_.empty() ? core_ : std::vector<solver::Fact>();
    for (const Route& route : routes)
      if (solver_.decide(claims_of(core), route.claim).verdict == solver::Verdict::valid)
        if (Term single = solver_.prove(core, route.claim)) return follow(route, single);
    Term h = fresh_variable("h");
    return let(h, proof, by_cases(h, routes, 0), any);
  }

  static Term follow(const Route& route, Term proof) {
    return proof == nullptr || route.lemma == nullptr ? proof : logic::apply(route.lemma, {proof});
  }

  static Term by_cases(Term proof, const std::vector<Route>& routes, std::size_t first) {
    if (first + 1 == routes.size()) return follow(routes[first], proof);
    Term h = fresh_variable("h");
    return use(
        "or_cases", 3,
        {proof, lambda(h, follow(routes[first], h)), lambda(h, by_cases(h, routes, first + 1))});
  }

  // Opens the quantifiers of a goal.
  Term structured(Point* point, Term goal) {
    if (is_call(goal, "And", 2) && has_quantifier(goal)) {
      Term left = structured(point, goal->parts[1]);
      Term right = left == nullptr ? nullptr : structured(point, goal->parts[2]);
      return right == nullptr ? nullptr : both(left, right);
    }
    if (goal->kind == Kind::pi && is_call(goal->parts[1], "kept", 4))
      return assuming(point, goal->parts[1], goal->parts[2]);
    if (is_call(goal, "Or", 2) && has_quantifier(goal) && decision(goal) != nullptr)
      return either_side(point, goal);
    if (!is_quantifier(goal) || is_known(point, goal)) return search(point, goal, efforts_);
    Point* inner = graph_.below(point);
    Term k = graph_.integer_variable(inner, "k");
    Term h = fresh_variable("h");
    graph_.assume(inner, h, between(goal->parts[2], goal->parts[3], k));
    Term body = structured(inner, body_at(goal, k));
    return body == nullptr ? nullptr : lambdas({k, h}, body);
  }

  bool is_known(const Point* point, Term goal) {
    const Terms& symbols = graph_.symbols_of(goal);
    return !symbols.empty() &&
           std::ranges::any_of(graph_.facts_about(symbols[0]), [&](const Fact* fact) {
             return fact->claim == goal && (fact->cut == nullptr || fact->given) &&
                    dominates(fact->point, point);
           });
  }

  // A proof of `premise -> goal`.
  Term assuming(Point* point, Term premise, Term goal) {
    Term h = fresh_variable("h");
    Term body = structured(graph_.branch(point, h, premise), goal);
    return body == nullptr ? nullptr : lambda(h, body);
  }

  // Proves the right side of a disjunction where the left fails.
  Term either_side(Point* point, Term goal) {
    Term left = goal->parts[1];
    Term right = goal->parts[2];
    const bool is_implication = is_call(left, "not", 1);
    Term test = is_implication ? left->parts[1] : left;
    Term rest = assuming(point, is_implication ? test : call("not", {test}), right);
    if (rest == nullptr) return nullptr;
    return call(is_implication ? "or_if" : "or_unless", {test, right, decision(test), rest});
  }

  static Terms claims_of(const std::vector<solver::Fact>& facts) {
    Terms claims;
    for (const solver::Fact& fact : facts) claims.push_back(fact.claim);
    return claims;
  }

  Term search(Point* point, Term goal, std::size_t rounds) {
    if (goal == truth()) return constant("trivial");
    Terms tried{goal};
    for (std::size_t round = 0; round < rounds; ++round) {
      Effort effort = efforts.at(round);
      // A guess about numbers is not worth looking deep into types for.
      if (efforts_ == guess_efforts && !mentions(goal, "typed"))
        effort.unrollings = std::min<std::size_t>(effort.unrollings, 1);
      Slice slice(graph_, point, goal, effort);
      is_complete_ = slice.is_complete && !has_quantifier(goal);
      const Terms claims = claims_of(slice.facts);
      if (claims == tried && !slice.can_refine()) continue;
      tried = claims;
      const auto same = std::ranges::find(claims, goal);
      if (same != claims.end())
        last_ = {solver::Verdict::valid, {static_cast<std::size_t>(same - claims.begin())}};
      else
        last_ = decide_refining(slice, goal);
      if (last_.verdict != solver::Verdict::valid) continue;
      avoid_new_guesses(slice, goal);
      core_.clear();
      for (const std::size_t i : last_.core) core_.push_back(slice.facts[i]);
      core_.insert(core_.end(), last_.lemmas.begin(), last_.lemmas.end());
      witnesses_ = slice.witnesses;
      Term proof = with_witnesses(witnesses_, proof_from_core(goal), goal);
      if (proof == nullptr) continue;
      record_uses(slice, proof);
      return proof;
    }
    return nullptr;
  }

  solver::Answer decide_refining(Slice& slice, Term goal) {
    for (std::size_t round = 0;; ++round) {
      solver::Answer answer =
          solver_.decide(claims_of(slice.facts), goal, efforts_ == guess_efforts);
      if (answer.verdict != solver::Verdict::invalid || round == max_refinements ||
          !slice.refine(answer))
        return answer;
    }
  }

  Term proof_from_core(Term goal) {
    if (core_.size() == 1 && core_[0].claim == goal) return core_[0].proof;
    if (builds_proofs_)
      return prove_by_cases(solver_, with_fewer_sign_cases(solver_, core_, goal), goal);
    Terms used{goal};
    for (const solver::Fact& fact : core_) used.push_back(fact.proof);
    return call("decided", used);
  }

  // Each new guess must be proved on every edge, and may be wrong, so do without them if possible.
  void avoid_new_guesses(const Slice& slice, Term goal) {
    const auto is_new = [&](std::size_t i) {
      const Fact* fact = slice.origins[i];
      return fact != nullptr && fact->cut != nullptr && fact->on_edges.empty();
    };
    if (std::ranges::none_of(last_.core, is_new)) return;
    std::vector<std::size_t> positions;
    Terms claims;
    for (std::size_t i = 0; i < slice.facts.size(); ++i) {
      if (is_new(i)) continue;
      positions.push_back(i);
      claims.push_back(slice.facts[i].claim);
    }
    const solver::Answer without = solver_.decide(claims, goal, true);
    if (without.verdict != solver::Verdict::valid) return;
    last_.core.clear();
    last_.lemmas = without.lemmas;
    for (const std::size_t i : without.core) last_.core.push_back(positions[i]);
  }

  // A candidate counts only if the proof really mentions it, perhaps inside an instance.
  void record_uses(const Slice& slice, Term proof) {
    std::unordered_set<Term> mentioned;
    collect_terms(proof, mentioned);
    for (std::size_t i = 0; i < slice.origins.size(); ++i) {
      Fact* fact = slice.origins[i];
      if (fact == nullptr) continue;
      if (mentioned.contains(fact->proof) ||
          (fact->cut == nullptr && std::ranges::binary_search(last_.core, i)))
        uses_.push_back(fact);
    }
  }

  Graph& graph_;
  solver::Solver& solver_;
  bool builds_proofs_;
  std::vector<Obligation*> pending_;
  std::size_t efforts_ = 0;  // how many the present obligation may have
  std::vector<Fact*> uses_;
  solver::Answer last_;
  std::vector<solver::Fact> core_;
  std::vector<Witness> witnesses_;  // that the core may mention
  bool is_complete_ = false;
};

}  // namespace

std::optional<Unproved> discharge(Graph& graph, solver::Solver& solver, const Progress& progress) {
  return Discharger(graph, solver, true).run(progress);
}

struct Decider::State : Discharger {
  using Discharger::Discharger;
};

Decider::Decider(Graph& graph, solver::Solver& solver)
    : state_(std::make_unique<State>(graph, solver, false)) {}
Decider::~Decider() = default;

bool Decider::decide(Obligation& obligation, bool is_optional) {
  obligation.is_optional = is_optional;
  return state_->decide(obligation);
}

const std::vector<Obligation*>& Decider::obligations_of(Fact& given) {
  state_->demand(given);
  return given.on_edges;
}

void mark_used(std::vector<Obligation*> live) {
  while (!live.empty()) {
    const Obligation* obligation = live.back();
    live.pop_back();
    for (Fact* fact : obligation->uses)
      if (!std::exchange(fact->is_used, true))
        live.insert(live.end(), fact->on_edges.begin(), fact->on_edges.end());
  }
}

}  // namespace fpcc::obligations
