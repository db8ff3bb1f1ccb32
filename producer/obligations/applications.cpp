// Calls of logic functions in a slice: their equations and frames, and equal results for equal
// arguments.
#include <algorithm>

#include "producer/obligations/slice.hpp"

namespace fpcc::obligations {

using namespace logic;

namespace {

constexpr std::size_t max_computed_calls = 200;

bool is_literal(Term term) { return term->kind == Kind::integer; }

// Null if they cannot be equal.
std::optional<Terms> differences(const Terms& a, const Terms& b) {
  Terms equations;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (constant_difference(a[i], b[i]).value_or(0) != 0) return std::nullopt;
    if (a[i] != b[i]) equations.push_back(eq(a[i], b[i]));
  }
  return equations;
}

}  // namespace

void Slice::add_instance(const Lemma& lemma, const Substitution& values, std::size_t unrollings) {
  Term claim = computed(substitute(lemma.claim, values));
  if (!seen_claims_.contains(claim)) ++instances_[&lemma];
  add_rule(lemma.instance_proof(values), {}, claim);
  scan(claim, true, unrollings);
}

void Slice::expand_application(const Atom& atom) {
  is_complete = false;
  Term term = atom.term;
  const Terms arguments = arguments_of(term);
  if (std::ranges::count(applications_, term) == 0) {
    for (Term other : applications_) relate_applications(term, other);
    applications_.push_back(term);
  }
  add_trigger(atom);
  for (const Lemma& lemma : graph_.lemmas) {
    if (lemma.kind == Lemma::stated || !is_same_function(lemma.patterns.at(0), term) ||
        lemma.variables.size() != arguments.size())
      continue;
    Substitution values;
    for (std::size_t i = 0; i < arguments.size(); ++i) values[lemma.variables[i]] = arguments[i];
    if (lemma.memory != nullptr) values[lemma.memory] = memory_of(term);
    if (lemma.kind == Lemma::frame) {
      add_frame(lemma, values, atom.unrollings);
    } else if (std::ranges::all_of(arguments, is_literal)) {
      // The calls on the way to a value call for no lemmas.
      if (++computed_calls_ <= max_computed_calls)
        add_instance(lemma, values, effort_.unrollings + 1);
    } else if (atom.unrollings < effort_.unrollings) {
      add_instance(lemma, values, atom.unrollings + 1);
    }
  }
}

void Slice::add_frame(const Lemma& lemma, Substitution values, std::size_t unrollings) {
  Term memory = values.at(lemma.memory);
  const MemoryStep* step = graph_.step_to(memory);
  const Terms given = step == nullptr ? given_frames(memory) : Terms{};
  if (step == nullptr && given.empty()) return;
  Term previous = values[lemma.earlier_memory] = step ? step->previous : given[0]->parts[2];
  add_instance(lemma, values, unrollings);
  if (step == nullptr || step->kind != MemoryStep::merge) return;
  for (Term rest = computed(substitute(lemma.claim, values)); rest->kind == Kind::pi;
       rest = rest->parts[2])
    for (const Range& likely : step->ranges)
      narrow_frame(kept(memory, previous, likely.low, likely.high), rest->parts[1]);
}

void Slice::narrow_frame(Term wide, Term narrow) {
  const Terms& outer = wide->parts;
  const Terms& inner = narrow->parts;
  if (wide == narrow || outer[2] != inner[2]) return;
  add_rule(call("kept_within", {outer[1], outer[2], outer[3], outer[4], inner[3], inner[4]}),
           {wide, disjunction(le(inner[4], inner[3]),
                              conjunction(le(outer[3], inner[3]), le(inner[4], outer[4])))},
           narrow);
  scan(wide, false);
}

// In the proof of a frame, a memory is related to another by a premise.
Terms Slice::given_frames(Term memory) {
  Terms found;
  for (Fact* fact : graph_.lemmas.empty() ? std::vector<Fact*>() : graph_.facts_about(memory)) {
    if (!is_call(fact->claim, "kept", 4) || fact->claim->parts[1] != memory ||
        !dominates(fact->point, point_))
      continue;
    choose(fact);
    found.push_back(fact->claim);
  }
  return found;
}

void Slice::relate_applications(Term a, Term b) {
  const Terms xs = arguments_of(a);
  const Terms ys = arguments_of(b);
  if (!is_same_function(a, b) || memory_of(a) != memory_of(b) || xs.size() != ys.size()) return;
  const std::optional<Terms> premises = differences(xs, ys);
  if (!premises) return;
  Terms hypotheses;
  Term lists = use("refl", 2);
  Term left = list_of({});
  Term right = left;
  for (std::size_t i = xs.size(); i-- > 0;) {
    Term same = xs[i] == ys[i] ? use("refl", 2)
                               : *hypotheses.insert(hypotheses.begin(), fresh_variable("h"));
    lists = call("argument_equal", {xs[i], ys[i], left, right, same, lists});
    left = call("cons", {constant("Z"), xs[i], left});
    right = call("cons", {constant("Z"), ys[i], right});
  }
  Term claim = eq(a, b);
  for (std::size_t i = premises->size(); i-- > 0;) claim = implies((*premises)[i], claim);
  Term rule = fresh_variable("rule");
  Term proof = call("applied_equal", {a->parts[1], a->parts[2], memory_of(a), left, right, lists});
  add_rule(let(rule, lambdas(hypotheses, proof), rule, claim), {}, claim);
}

}  // namespace fpcc::obligations
