// Instances of the stated lemmas, found by matching their patterns against the terms of a slice.
// Where there are products, each instance is costly, so it waits until a counterexample calls for
// it.
#include <algorithm>

#include "producer/obligations/slice.hpp"

namespace fpcc::obligations {

using namespace logic;

namespace {

constexpr std::size_t instances_per_effort = 24;
constexpr std::size_t max_match_steps = 20'000;
constexpr std::size_t max_waiting = 1000;
constexpr std::size_t instances_per_model = 4;

// Null if the two terms are not of one kind. Otherwise the parts that should be equal.
std::optional<std::pair<Terms, Terms>> matched_parts(Term pattern, Term seen) {
  if (pattern->parts[0] != seen->parts[0]) return std::nullopt;
  if (is_application(pattern)) {
    std::pair both{arguments_of(pattern), arguments_of(seen)};
    if (!is_same_function(pattern, seen) || both.first.size() != both.second.size())
      return std::nullopt;
    both.first.push_back(memory_of(pattern));
    both.second.push_back(memory_of(seen));
    return both;
  }
  if (is_call(pattern, "read", 3) && pattern->parts[3] != seen->parts[3]) return std::nullopt;
  return std::pair(Terms{pattern->parts[1], pattern->parts[2]},
                   Terms{seen->parts[1], seen->parts[2]});
}

// Whether that gave any variable a value.
bool match(const Lemma& lemma, Term pattern, Term seen, Substitution& values) {
  const auto parts = matched_parts(pattern, seen);
  const std::size_t before = values.size();
  for (std::size_t i = 0; parts && i < parts->first.size(); ++i) {
    Terms open = lemma.binders();
    std::erase_if(open, [&](Term x) { return values.contains(x) || !occurs(x, parts->first[i]); });
    if (open.size() != 1) continue;
    if (Term value = solved_for(open[0], substitute(parts->first[i], values), parts->second[i]))
      values[open[0]] = value;
  }
  return values.size() > before;
}

std::optional<mpz_class> value_in(const solver::Answer& answer, Term term) {
  mpz_class total;
  for (const auto& [atom, coefficient] : linear_form(term)) {
    if (atom == number(1)) {
      total += coefficient;
    } else if (const auto found = answer.model.find(atom); found != answer.model.end()) {
      total += coefficient * found->second;
    } else if (is_call(atom, "mul", 2)) {
      const auto left = value_in(answer, atom->parts[1]);
      const auto right = value_in(answer, atom->parts[2]);
      if (!left || !right) return std::nullopt;
      total += coefficient * *left * *right;
    } else {
      return std::nullopt;
    }
  }
  return total;
}

// Null if the counterexample does not say.
std::optional<bool> holds_in(const solver::Answer& answer, Term claim) {
  const Terms& parts = claim->parts;
  if (is_call(claim, "le", 2) || is_call(claim, "Eq", 3)) {
    const auto gap = value_in(answer, sub(parts.back(), parts[parts.size() - 2]));
    return gap ? std::optional(parts.size() == 3 ? *gap >= 0 : *gap == 0) : std::nullopt;
  }
  const bool is_negation = is_call(claim, "not", 1);
  const bool is_conjunction = is_call(claim, "And", 2);
  if (!is_negation && !is_conjunction && !is_call(claim, "Or", 2) && claim->kind != Kind::pi)
    return std::nullopt;
  std::optional<bool> left = holds_in(answer, parts[1]);
  if (left && (is_negation || claim->kind == Kind::pi)) left = !*left;
  if (is_negation || left == !is_conjunction) return left;
  const std::optional<bool> right = holds_in(answer, parts[2]);
  return left || right == !is_conjunction ? right : std::nullopt;
}

bool agrees(const solver::Answer& answer, Term instance, Term seen) {
  const auto parts = matched_parts(instance, seen);
  return parts && std::ranges::equal(parts->first, parts->second, [&](Term a, Term b) {
           return value_in(answer, sub(a, b)) == 0;
         });
}

}  // namespace

void Slice::add_trigger(const Atom& atom) {
  const auto known = std::ranges::find(triggers_, atom.term, &Atom::term);
  if (known != triggers_.end() && known->unrollings <= atom.unrollings) return;
  (known == triggers_.end() ? triggers_.emplace_back(atom) : *known) = atom;
  for (const Quantifier& each : quantifiers_) instantiate(each, atom);
  if (atom.unrollings > effort_.unrollings) return;
  for (const Lemma& lemma : graph_.lemmas) {
    for (Term pattern : lemma.kind == Lemma::stated ? lemma.patterns : Terms{}) {
      Substitution values;
      if (lemma.binders().empty() && matched_parts(pattern, atom.term))
        add_instance(lemma, {}, 0);
      else if (match(lemma, pattern, atom.term, values))
        complete_match(lemma, values, atom.unrollings);
    }
  }
}

void Slice::complete_match(const Lemma& lemma, const Substitution& values, std::size_t unrollings) {
  if (instances_[&lemma] >= instances_per_effort * effort_.unrollings ||
      ++match_steps_ > max_match_steps)
    return;
  if (values.size() == lemma.binders().size()) {
    if (!has_products_) return add_instance(lemma, values, unrollings + 1);
    Term claim = computed(substitute(lemma.claim, values));
    if (waiting_.size() < max_waiting && std::ranges::count(waiting_, claim, &Instance::claim) == 0)
      waiting_.push_back({&lemma, values, claim, unrollings + 1});
    return;
  }
  for (Term pattern : lemma.patterns) {
    for (const Atom& trigger : triggers_) {
      Substitution more = values;
      if (trigger.unrollings <= effort_.unrollings && match(lemma, pattern, trigger.term, more))
        complete_match(lemma, more, std::max(unrollings, trigger.unrollings));
    }
  }
}

// How many of the instance's patterns are new terms in the counterexample. Null if the others do
// not determine the instance, or if the counterexample meets it already.
std::optional<std::size_t> Slice::novelty(const Instance& instance,
                                          const solver::Answer& answer) const {
  Terms open = instance.lemma->binders();
  std::size_t unseen = 0;
  Substitution known;
  for (Term pattern : instance.lemma->patterns) {
    Term wanted = substitute(pattern, instance.values);
    const auto same = std::ranges::find_if(
        triggers_, [&](const Atom& seen) { return agrees(answer, wanted, seen.term); });
    if (same == triggers_.end()) {
      ++unseen;
      continue;
    }
    std::erase_if(open, [&](Term variable) { return occurs(variable, pattern); });
    known[computed(wanted)] = same->term;
  }
  return open.empty() && holds_in(answer, substitute(instance.claim, known)) != true
             ? std::optional(unseen)
             : std::nullopt;
}

bool Slice::refine(const solver::Answer& answer) {
  std::multimap<std::pair<std::size_t, std::size_t>, Instance> ranked;
  for (const Instance& each : waiting_) {
    if (seen_claims_.contains(each.claim)) continue;
    const std::optional<std::size_t> unseen = novelty(each, answer);
    if (unseen && *unseen < effort_.unrollings)
      ranked.emplace(std::pair(*unseen, each.unrollings), each);
  }
  std::size_t added = 0;
  for (const auto& [rank, each] : ranked) {
    if (rank.first > ranked.begin()->first.first || ++added > instances_per_model) break;
    add_instance(*each.lemma, each.values, each.unrollings);
  }
  complete();
  return added > 0;
}

}  // namespace fpcc::obligations
