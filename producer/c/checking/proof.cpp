// Asks for the obligations of a source-level proof to be decided, and reads off the answers.
#include "producer/c/checking/proof.hpp"

#include <algorithm>

#include "producer/c/checking/candidates.hpp"

namespace fpcc::c {

using obligations::Obligation;

std::vector<Shortfall> SourceProof::decide(solver::Solver& solver, bool stops_early,
                                           const obligations::Progress& progress) {
  obligations::Decider decider(graph_, solver);
  std::vector<std::pair<Obligation*, Shortfall>> wanted;
  for (const Goal& goal : goals_)
    if (is_binding(module_, function_[goal.value]))
      wanted.push_back({goal.obligation, {.obligation = goal.value, .missing = goal.claim}});
  for (const Candidate& candidate : candidates_) {
    if (candidate.given == none) continue;
    for (Obligation* on_edge : decider.obligations_of(*candidate.fact))
      wanted.push_back({on_edge,
                        {candidate.given, false, candidate.fact->cut->edges[on_edge->edge].is_back,
                         candidate.claim, on_edge->edge}});
  }
  std::ranges::stable_sort(wanted, {}, [](const auto& each) { return each.first->point->serial; });
  std::vector<Shortfall> found;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (progress) progress(i, wanted.size());
    if (!decider.decide(*wanted[i].first, false) && stops_early) break;
  }
  for (auto& [obligation, shortfall] : wanted) {
    shortfall.is_undecided = obligation->verdict == solver::Verdict::undecided;
    if (obligation->has_failed &&
        (found.empty() || found.back().obligation != shortfall.obligation))
      found.push_back(shortfall);
  }
  for (const Goal& goal : goals_)
    if (found.empty() && module_.demands[function_[goal.value].demand].kind == Demand::wish)
      decider.decide(*goal.obligation, true);
  return found;
}

bool SourceProof::test_conjectures(solver::Solver& solver) {
  obligations::Decider decider(graph_, solver);
  bool has_dropped = false;
  for (const Goal& goal : goals_) {
    const std::uint32_t conjecture = function_[goal.value].conjecture;
    if (conjecture == none || module_.conjectures[conjecture].is_dropped ||
        decider.decide(*goal.obligation, true))
      continue;
    module_.conjectures[conjecture].is_dropped = has_dropped = true;
    for (const auto& [each, fact] : conjectured_)
      if (each == conjecture) fact->is_dropped = true;
  }
  return has_dropped;
}

void SourceProof::find_needed(std::set<std::uint32_t>& conjectures) {
  std::set<Value> refused;
  for (const Goal& goal : goals_)
    if (goal.obligation->proof == nullptr) refused.insert(goal.value);
  std::vector<Obligation*> roots;
  for (const Goal& goal : goals_) {
    const std::uint32_t conjecture = function_[goal.value].conjecture;
    if (!refused.contains(goal.value) && (conjecture == none || conjectures.contains(conjecture)))
      roots.push_back(goal.obligation);
  }
  for (const Candidate& candidate : candidates_)
    if (candidate.given != none)
      std::ranges::copy(candidate.fact->on_edges, std::back_inserter(roots));
  obligations::mark_used(std::move(roots));
  for (const auto& [conjecture, fact] : conjectured_)
    if (fact->is_used) conjectures.insert(conjecture);
}

void SourceProof::record() {
  for (const Goal& goal : goals_)
    if (module_.demands[function_[goal.value].demand].kind == Demand::wish)
      function_[static_cast<Value>(function_[goal.value].number)].is_granted = true;
  for (const Goal& goal : goals_)
    if (module_.demands[function_[goal.value].demand].kind == Demand::wish &&
        goal.obligation->proof == nullptr)
      function_[static_cast<Value>(function_[goal.value].number)].is_granted = false;
  for (const auto& [value, facts] : table_facts_) {
    std::vector<TableFact>& tables = function_[value].tables;
    for (std::size_t i = facts.size(); i-- > 0;)
      if (!facts[i]->is_used) tables.erase(tables.begin() + static_cast<std::ptrdiff_t>(i));
  }
  Builder builder(module_, function_);
  for (BlockId block = 0; block < function_.block_count(); ++block) {
    bool has_hints = false;
    for (const Value value : builder.reopen(block)) {
      if (function_[value].op != Op::phi && !std::exchange(has_hints, true)) {
        for (const Candidate& each : candidates_)
          if (each.block == block && (each.fact->is_used || each.is_pinned || each.given != none))
            builder.append(
                {.op = Op::hint,
                 .is_given = each.given != none,
                 .claim = each.claim,
                 .location = function_[each.given != none ? each.given : value].location});
      }
      // The machine's proof may need an assertion as a step, just as this one did.
      Instruction& each = function_[value];
      const bool is_step = function_.is_specified && each.op == Op::require &&
                           module_.demands[each.demand].kind == Demand::assertion &&
                           each.claim != never();
      if (is_step || each.role != Instruction::fact) {
        each.op = Op::hint;
        each.is_given = true;
      }
      if (!each.has_claim() || each.is_given) builder.keep(value);
    }
  }
}

}  // namespace fpcc::c
