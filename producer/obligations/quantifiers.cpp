// Quantifiers in a slice. A known `forall` and a wanted `exists` get an instance for each address
// that is read. A wanted `forall` and a known `exists` get a witness.
#include <algorithm>

#include "producer/obligations/slice.hpp"

namespace fpcc::obligations {

using namespace logic;

namespace {

constexpr std::size_t max_expansions = 12;
constexpr std::size_t max_loose_instances = 10;

bool is_read(Term term) { return is_call(term, "read", 3); }

// The pointer that an address is made from is written first.
Term base_of(Term address) {
  while (is_call(address, "add", 2) || is_call(address, "sub", 2) ||
         (is_call(address, "mul", 2) && address->parts[1] == number(1)))
    address = address->parts[is_call(address, "mul", 2) ? 2 : 1];
  return address;
}

Terms patterns_of(Term quantifier) {
  Term k = quantifier->parts[1]->parts[0];
  Term body = quantifier->parts[1]->parts[1];
  Terms reads = subterms(body, [&](Term term) { return is_read(term) && occurs(k, term); });
  if (!reads.empty()) return reads;
  return subterms(body, [&](Term term) { return is_application(term) && occurs(k, term); });
}

}  // namespace

// What an instruction's result is if nothing wraps. It only guides the choice of instances.
Term Slice::likely_value(Term symbol) {
  const std::vector<Fact*>& about = graph_.facts_about(symbol);
  if (graph_.is_visible(symbol, graph_.root())) return nullptr;
  for (const Fact* fact : about) {
    if (fact->point != about.front()->point || fact->cut != nullptr) break;
    const auto defines = [&](Term term) {
      return is_call(term, "Eq", 3) && term->parts[2] == symbol;
    };
    for (Term equation : subterms(fact->claim, defines)) {
      Term value = equation->parts[3];
      const auto is_plain = [&](const auto& entry) {
        return entry.first == number(1) || is_call(entry.first, "signed", 1) ||
               graph_.symbols_of(entry.first) == Terms{entry.first};
      };
      if (std::ranges::all_of(linear_form(value), is_plain) && !occurs(symbol, value) &&
          graph_.is_visible(value, point_))
        return value;
    }
  }
  return nullptr;
}

// The k at which `pattern`, a linear function of k, is `address`. Null if that is unlikely to be.
Term Slice::index_of(Term k, Term pattern, Term address) {
  LinearForm gap = linear_form(sub(address, pattern));
  if (!gap.contains(k)) return nullptr;
  const mpz_class stride = -gap[k];
  gap.erase(k);
  // In a matrix, whatever moves by less than a row is left to the quantifier inside.
  const auto is_in_row = [&](const auto& entry) { return abs(entry.second) < abs(stride); };
  const auto is_column = [&](const auto& entry) {
    return is_in_row(entry) && has_bound_variable(entry.first);
  };
  const bool is_matrix = std::erase_if(gap, is_column) > 0;
  if (has_bound_variable(sum_of(gap))) return nullptr;
  Term base = base_of(pattern);
  const auto is_obstacle = [&](const auto& entry) {
    return entry.first != number(1) &&
           (entry.second % stride != 0 || (abs(stride) == 1 && gap.contains(base)));
  };
  for (std::size_t step = 0; step < max_expansions; ++step) {
    const auto next = std::find_if(gap.rbegin(), gap.rend(), [&](const auto& entry) {
      return is_obstacle(entry) && likely_value(entry.first) != nullptr;
    });
    if (next == gap.rend()) break;
    Term value = likely_value(next->first);
    if (next->first == base) base = base_of(value);
    gap = linear_form(add(sum_of(gap), mul(integer(next->second), sub(value, next->first))));
  }
  const auto is_given = [&](Term atom) {
    return graph_.symbols_of(atom) == Terms{atom} && graph_.is_visible(atom, graph_.root());
  };
  const auto is_other_buffer = [&](const auto& entry) {
    return entry.second == 1 && is_given(entry.first);
  };
  if (gap.contains(base) && is_given(base) && std::ranges::any_of(gap, is_other_buffer))
    return nullptr;
  LinearForm whole;
  LinearForm rest;
  for (const auto& [atom, coefficient] : gap) {
    if (coefficient % stride == 0)
      whole[atom] = coefficient / stride;
    else
      rest[atom] = coefficient;
  }
  if (rest.empty() || is_matrix) return sum_of(whole);
  if (rest.size() == 1 && rest.contains(number(1))) return nullptr;
  whole[call("div", {sum_of(rest), integer(abs(stride))})] = sgn(stride);
  return sum_of(whole);
}

void Slice::expand_quantifier(const Atom& atom) {
  Term quantifier = atom.term;
  if (is_quantifier(quantifier) != atom.is_known) return add_witness(atom);
  if (std::ranges::count(quantifiers_, quantifier, &Quantifier::term) > 0) return;
  is_complete &= is_quantifier(quantifier);
  const Quantifier& added =
      quantifiers_.emplace_back(Quantifier{quantifier, patterns_of(quantifier)});
  for (const Atom& trigger : triggers_) instantiate(added, trigger);
  if (atom.unrollings >= effort_.unrollings ||
      (is_quantifier(quantifier) && !added.patterns.empty()))
    return;
  // With nothing to match, the numbers that the goal speaks of are the best guess.
  Terms guesses{quantifier->parts[2], sub(quantifier->parts[3], number(1))};
  for (const Witness& witness : witnesses) guesses.push_back(witness.variable);
  if (added.patterns.empty())
    for (Term found : subterms(goal_, [&](Term term) { return graph_.is_integer_symbol(term); }))
      guesses.push_back(occurs(signed_value(found), goal_) ? signed_value(found) : found);
  guesses.resize(std::min(guesses.size(), max_loose_instances));
  for (Term guess : guesses) instantiate_at(quantifier, guess, atom.unrollings + 1);
}

void Slice::add_witness(const Atom& atom) {
  is_complete = false;
  if (atom.unrollings > effort_.unrollings || decision(atom.term) == nullptr ||
      std::ranges::count(witnesses, atom.term, &Witness::quantifier) > 0)
    return;
  Term k = graph_.integer_variable(graph_.below(point_), "k");
  witnesses.push_back({atom.term, k, fresh_variable("settles")});
  add_rule(witnesses.back().hypothesis, {}, witnesses.back().claim());
  scan(body_at(atom.term, k), atom.is_known, atom.unrollings);
  for (const Quantifier& each : quantifiers_)
    if (each.patterns.empty() && atom.unrollings < effort_.unrollings)
      instantiate_at(each.term, k, atom.unrollings + 1);
}

void Slice::instantiate(const Quantifier& quantifier, const Atom& trigger) {
  if (trigger.unrollings >= effort_.unrollings) return;
  Term k = quantifier.term->parts[1]->parts[0];
  Term seen = trigger.term;
  const auto try_at = [&](Term index) {
    if (index != nullptr) instantiate_at(quantifier.term, index, trigger.unrollings + 1);
  };
  for (Term pattern : quantifier.patterns) {
    if (is_read(pattern) && is_read(seen) && pattern->parts[3] == seen->parts[3] &&
        (pattern->parts[1] == seen->parts[1] || is_existential(quantifier.term)))
      try_at(index_of(k, pattern->parts[2], seen->parts[2]));
    if (!is_application(pattern) || !is_application(seen) || !is_same_function(pattern, seen))
      continue;
    const Terms wanted = arguments_of(pattern);
    const Terms given = arguments_of(seen);
    for (std::size_t i = 0; i < std::min(wanted.size(), given.size()); ++i)
      if (Term index = solved_for(k, wanted[i], given[i]); index && !has_bound_variable(index))
        try_at(index);
  }
}

// With nothing to match, a search that ends early has likely found its example at the loop's
// counter.
void Slice::instantiate_at_counters() {
  const Cut* loop = point_->cut;
  while (loop != nullptr && !loop->is_loop) loop = loop->outer->cut;
  if (loop == nullptr) return;
  Terms counters;
  for (Term variable : loop->variables)
    if (seen_symbols_.contains(variable) && counters.size() < max_loose_instances)
      counters.push_back(scanned_.contains({signed_value(variable)->serial, false})
                             ? signed_value(variable)
                             : variable);
  for (const Quantifier& each : quantifiers_)
    for (Term counter : each.patterns.empty() ? counters : Terms{})
      instantiate_at(each.term, counter, 1);
}

void Slice::instantiate_at(Term quantifier, Term index, std::size_t unrollings) {
  const Terms& parts = quantifier->parts;
  const Terms arguments{parts[1], parts[2], parts[3], index};
  Term inside = between(parts[2], parts[3], index);
  Term body = body_at(quantifier, index);
  if (is_quantifier(quantifier))
    add_rule(call("covers_at", arguments), {quantifier, inside}, body);
  else
    add_rule(call("somewhere_at", arguments), {inside, body}, quantifier);
  scan(index, true, unrollings);
  scan(body, is_quantifier(quantifier), unrollings);
}

}  // namespace fpcc::obligations
