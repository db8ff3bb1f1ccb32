#include "producer/solver/rules.hpp"

#include <algorithm>

namespace fpcc::solver {
namespace {

using namespace logic;
using Terms = std::unordered_set<Term>;

// A term is younger than its parts, so the search for a part stops at older ones.
bool contains(Term whole, Term part, Terms& seen) {
  if (whole == part) return true;
  if (whole->serial < part->serial || !seen.insert(whole).second) return false;
  return std::ranges::any_of(whole->parts, [&](Term next) { return contains(next, part, seen); });
}

void collect(Term term, const Terms& sealed, Terms& found) {
  if (!found.insert(term).second || sealed.contains(term)) return;
  for (Term part : term->parts) collect(part, sealed, found);
}

// Counts nodes, stopping soon after `enough`.
std::size_t size_up_to(Term term, std::size_t enough) {
  std::size_t size = 1;
  for (Term part : term->parts) {
    if (size < enough) size += size_up_to(part, enough - size);
  }
  return size;
}

class Replacement {
 public:
  Replacement(Term old, const Terms& sealed) : old_(old), sealed_(sealed) {}

  // Saturates at a small number.
  std::size_t count(Term term) {
    if (term == old_) return 1;
    if (term->serial < old_->serial || sealed_.contains(term)) return 0;
    if (const auto found = counts_.find(term); found != counts_.end()) return found->second;
    std::size_t total = 0;
    for (Term part : term->parts) total += count(part);
    return counts_[term] = std::min<std::size_t>(total, 16);
  }

  Term rewrite(Term term, Term replacement) {
    if (term == old_) return replacement;
    if (count(term) == 0) return term;
    if (const auto found = rewritten_.find(term); found != rewritten_.end()) return found->second;
    std::vector<Term> parts;
    for (Term part : term->parts) parts.push_back(rewrite(part, replacement));
    return rewritten_[term] = with_parts(term, parts);
  }

 private:
  Term old_;
  const Terms& sealed_;
  std::unordered_map<Term, std::size_t> counts_;
  std::unordered_map<Term, Term> rewritten_;
};

// The kernel recovers a goal only if it has a constant at its head, and keeps it when evaluated.
bool is_recoverable(const Goal& goal) {
  Term head = goal.claim->term->kind == Kind::apply ? goal.claim->term->parts[0] : goal.claim->term;
  return head->kind == Kind::constant && head->name != "ifle" && !head->name.ends_with(".rec");
}

Term for_goal(const char* lemma, const Goal& goal) {
  return is_recoverable(goal) ? constant(lemma, 1) : call(lemma, {goal.claim->term});
}

Term abstracted(const Branch& branch) { return lambda(branch.hypothesis, branch.proof); }

}  // namespace

bool occurs(Term part, Term whole) {
  Terms seen;
  return contains(whole, part, seen);
}

Term substitute(Term whole, Term variable, Term value) {
  return Replacement(variable, {}).rewrite(whole, value);
}

bool Branch::settles_alone() const { return proof == nullptr || !occurs(hypothesis, proof); }

Term first_of(Term conjunction) { return logic::apply(constant("and_left", 2), {conjunction}); }

Term second_of(Term conjunction) { return logic::apply(constant("and_right", 2), {conjunction}); }

Term by_cases(const Goal& goal, Term disjunction, const Branch& left, const Branch& right) {
  Term head = is_recoverable(goal)
                  ? logic::apply(constant("or_cases", 3), {disjunction})
                  : logic::apply(constant("or_cases_for", 2), {disjunction, goal.claim->term});
  return logic::apply(head, {abstracted(left), abstracted(right)});
}

Term from_false(const Goal& goal, Term proof) {
  if (goal.claim->shape == Shape::falsity) return proof;
  return logic::apply(for_goal("absurd", goal), {proof});
}

Term from_one_below_zero(const Goal& goal, Term proof) {
  if (goal.claim->shape == Shape::falsity) return call("one_positive", {proof});
  return logic::apply(for_goal("impossible", goal), {proof});
}

Term by_contradiction(const Branch& denied) {
  if (denied.settles_alone()) return denied.proof;
  return logic::apply(constant("le_by_denial", 2), {abstracted(denied)});
}

Term share(Term body, const std::vector<Term>& proofs, const Terms& sealed) {
  Terms present;
  collect(body, sealed, present);
  for (std::size_t i = proofs.size(); i-- > 0;) {
    Term proof = proofs[i];
    if (proof->parts.empty() || present.erase(proof) == 0) continue;
    Replacement replacement(proof, sealed);
    const std::size_t uses = replacement.count(body);
    const std::size_t size = size_up_to(proof, 8);
    if (uses * size <= size + uses + 1) continue;
    Term variable = fresh_variable("h");
    body = let(variable, proof, replacement.rewrite(body, variable));
  }
  return body;
}

}  // namespace fpcc::solver
