#include "producer/obligations/slice.hpp"

#include <algorithm>

namespace fpcc::obligations {

using namespace logic;

Slice::Slice(Graph& graph, Point* point, Term goal, Effort effort)
    : graph_(graph), point_(point), goal_(goal), effort_(effort) {
  if (effort.tier == Tier::paths) {
    std::size_t joins = effort.facts / 16;
    Cut* cut = point->cut;
    for (; cut != nullptr && joins > 0; cut = cut->outer->cut, --joins) graph.propose_paths(cut);
    is_complete = cut == nullptr;
  }
  has_products_ = std::ranges::any_of(graph.lemmas, [](const Lemma& lemma) {
    return !subterms(lemma.claim, is_nonlinear).empty();
  });
  scan(goal, false);
  complete();
}

void Slice::complete() {
  while (true) {
    if (!atoms_.empty()) {
      const Atom atom = atoms_.front();
      atoms_.pop_front();
      if (facts.size() < 8 * effort_.facts)
        expand(atom);
      else
        is_complete = false;
    } else if (!symbols_.empty()) {
      add_facts_about(symbols_.front());
      symbols_.pop_front();
    } else if (!has_conditions_ && (effort_.tier == Tier::paths || goal_ == falsity())) {
      has_conditions_ = true;
      add_conditions();
    } else if (!has_counters_ && effort_.unrollings > 1) {
      has_counters_ = true;
      instantiate_at_counters();
    } else {
      break;
    }
  }
  if (effort_.tier != Tier::arithmetic) relate_divisions();
}

// The point may be unreachable for a reason that has nothing to do with the goal.
void Slice::add_conditions() {
  Fact* condition = point_->condition;
  for (std::size_t left = effort_.facts / 4; condition != nullptr && left > 0; --left) {
    choose(condition);
    condition = condition->earlier_condition;
  }
  is_complete &= condition == nullptr;
}

// The facts that introduce the symbol come first, then the latest. One symbol gets only a share.
void Slice::add_facts_about(Term symbol) {
  const std::vector<Fact*>& about = graph_.facts_about(symbol);
  const auto end = std::ranges::upper_bound(about, point_->serial, {},
                                            [](const Fact* fact) { return fact->point->serial; });
  std::size_t share = effort_.facts / 3;
  const auto offer = [&](Fact* fact) {
    if (fact->is_dropped || fact->tier > effort_.tier || seen_claims_.contains(fact->claim) ||
        !dominates(fact->point, point_))
      return true;
    if (Term defined = fact->defines;
        defined != nullptr && !graph_.is_restricted(defined) && !seen_symbols_.contains(defined))
      return true;
    if (share == 0 || chosen_ >= effort_.facts) return is_complete = false;
    --share;
    choose(fact);
    return true;
  };
  auto first = about.begin();
  for (; first != end && (*first)->point == about.front()->point; ++first)
    if (!offer(*first)) return;
  for (auto last = end; last != first; --last)
    if (!offer(*std::prev(last))) return;
}

void Slice::choose(Fact* fact) {
  if (fact->is_dropped || !seen_claims_.insert(fact->claim).second) return;
  ++chosen_;
  facts.push_back({fact->proof, fact->claim});
  origins.push_back(fact);
  scan(fact->claim, true);
}

void Slice::add_rule(Term proof, const Terms& premises, Term conclusion) {
  for (std::size_t i = premises.size(); i > 0; --i)
    conclusion = implies(premises[i - 1], conclusion);
  if (!seen_claims_.insert(conclusion).second) return;
  facts.push_back({proof, conclusion});
  origins.push_back(nullptr);
}

// Queues the symbols of a claim, and the atoms that lemmas may have something to say about.
void Slice::scan(Term claim, bool is_known, std::size_t unrollings, bool is_field) {
  const bool is_integer_atom = is_call(claim, "read", 3) || is_call(claim, "signed", 1) ||
                               is_application(claim) ||
                               (!graph_.lemmas.empty() && is_nonlinear(claim));
  const bool is_typed = is_call(claim, "typed", 5);
  const auto [seen, is_new] =
      scanned_.try_emplace({claim->serial, is_integer_atom ? is_field : is_known}, unrollings);
  if (!is_new && (is_typed || is_field || seen->second <= unrollings)) return;
  seen->second = unrollings;
  const Terms& symbols = graph_.symbols_of(claim);
  if (is_quantifier(claim) || is_existential(claim)) {
    atoms_.push_back({claim, is_known, unrollings, false});
    for (const std::size_t bound : {2U, 3U}) scan(claim->parts[bound], true, unrollings);
    for (Term symbol : symbols) scan(symbol, true);
    return;
  }
  if (symbols.size() == 1 && symbols[0] == claim) {
    if (seen_symbols_.insert(claim).second) symbols_.push_back(claim);
    return;
  }
  if (is_integer_atom || is_typed || (!is_known && is_call(claim, "kept", 4)))
    atoms_.push_back({claim, is_known, unrollings, is_field});
  const bool flips = claim->kind == Kind::pi || is_call(claim, "not", 1);
  for (std::size_t i = is_application(claim) ? 3 : is_typed ? 2 : 1; i < claim->parts.size(); ++i)
    scan(claim->parts[i], flips && i == 1 ? !is_known : is_known, unrollings, is_field);
}

}  // namespace fpcc::obligations
