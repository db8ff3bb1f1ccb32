// The instances of the library's lemmas that an atom calls for.
#include <algorithm>

#include "producer/obligations/slice.hpp"
#include "producer/solver/operator_facts.hpp"

namespace fpcc::obligations {

using namespace logic;

namespace {

Term apart(Range a, Range b) { return disjunction(le(a.high, b.low), le(b.high, a.low)); }

}  // namespace

void Slice::expand(const Atom& atom) {
  if (is_call(atom.term, "signed", 1)) {
    for (const solver::Fact& fact : solver::signed_facts(atom.term->parts[1]))
      add_rule(fact.proof, {}, fact.claim);
  } else if (effort_.tier == Tier::arithmetic) {
    is_complete = false;
  } else if (is_call(atom.term, "read", 3) && atom.is_field) {
    // A field matters only if something else reads it, and that read will come to it.
    relate_reads(atom.term, reads_);
    field_reads_.push_back(atom.term);
  } else if (is_call(atom.term, "read", 3)) {
    add_trigger(atom);
    expand_read(atom.term, atom.unrollings);
  } else if (is_quantifier(atom.term) || is_existential(atom.term)) {
    expand_quantifier(atom);
  } else if (is_application(atom.term)) {
    expand_application(atom);
  } else if (is_nonlinear(atom.term)) {
    add_trigger(atom);
  } else if (is_call(atom.term, "kept", 4)) {
    expand_kept(atom.term);
  } else {
    expand_typed(atom);
  }
}

void Slice::expand_read(Term atom, std::size_t unrollings) {
  Term memory = atom->parts[1];
  Term address = atom->parts[2];
  Term width = atom->parts[3];
  // One spelling of a cell stands for all.
  const auto first = std::ranges::find_if(reads_, [&](Term other) {
    return other->parts[1] == memory && other->parts[3] == width &&
           constant_difference(other->parts[2], address) == 0;
  });
  const bool is_new = first == reads_.end();
  if (!is_new && *first != atom) {
    relate_reads(atom, {*first});
    return scan(*first, true, unrollings);
  }
  const unsigned long bytes = width->number.get_ui();
  const char* range = bytes == 1   ? "read_byte_range"
                      : bytes == 2 ? "read_half_range"
                                   : "read_word_range";
  add_rule(call(range, {memory, address}), {},
           conjunction(le(number(0), atom), le(atom, integer((mpz_class(1) << 8 * bytes) - 1))));
  if (is_new) {
    relate_reads(atom, reads_);
    relate_reads(atom, field_reads_);
    reads_.push_back(atom);
  }
  const MemoryStep* step = graph_.step_to(memory);
  if (step == nullptr) {
    for (Term given : given_frames(memory))
      read_through(atom, given->parts[2], {given->parts[3], given->parts[4]}, unrollings);
    return;
  }
  if (step->kind == MemoryStep::store) return read_over_store(atom, *step, unrollings);
  const Range cell{address, add(address, width)};
  if (step->kind == MemoryStep::call || graph_.is_visible(address, step->cut->outer))
    read_through(atom, step->previous, cell, unrollings);
  if (step->kind == MemoryStep::merge)
    for (const Range& likely : step->ranges) read_through(atom, step->previous, likely, unrollings);
}

// Equal addresses hold equal values.
void Slice::relate_reads(Term atom, const Terms& others) {
  for (Term other : others) {
    if (other == atom || other->parts[1] != atom->parts[1] || other->parts[3] != atom->parts[3])
      continue;
    if (constant_difference(other->parts[2], atom->parts[2]).value_or(0) != 0) continue;
    add_rule(call("read_equal", {atom->parts[1], atom->parts[2], other->parts[2], atom->parts[3]}),
             {eq(atom->parts[2], other->parts[2])}, eq(atom, other));
  }
}

void Slice::read_over_store(Term atom, const MemoryStep& step, std::size_t unrollings) {
  Term address = atom->parts[2];
  Term width = atom->parts[3];
  const Range stored = step.ranges.at(0);
  const std::optional<mpz_class> gap = constant_difference(address, stored.low);
  if (width == step.width && gap.value_or(0) == 0) {
    const unsigned long bytes = width->number.get_ui();
    Term value =
        bytes == 4 ? step.value : call("mod", {step.value, integer(mpz_class(1) << 8 * bytes)});
    const char* lemma = bytes == 1 ? "stored_byte" : bytes == 2 ? "stored_half" : "stored_word";
    add_rule(use(lemma, 4, {step.proof, address}), {eq(address, stored.low)}, eq(atom, value));
    scan(value, true);
  }
  scan(stored.low, true);
  if (gap && *gap + width->number > 0 && *gap < step.width->number) return;
  Term before = read(step.previous, address, width);
  add_rule(use("stored_elsewhere", 5, {step.proof, address, width}),
           {le(number(1), width), apart({address, add(address, width)}, stored)}, eq(atom, before));
  scan(before, true, unrollings);
}

void Slice::read_through(Term atom, Term previous, Range range, std::size_t unrollings) {
  Term address = atom->parts[2];
  Term width = atom->parts[3];
  Term unchanged = kept(atom->parts[1], previous, range.low, range.high);
  Term before = read(previous, address, width);
  add_rule(call("read_kept", {atom->parts[1], previous, range.low, range.high, address, width}),
           {unchanged, le(range.low, address), le(add(address, width), range.high),
            le(number(1), width)},
           eq(atom, before));
  scan(unchanged, false);
  scan(before, true, unrollings);
}

bool Slice::descends_from(Term memory, Term earlier) const {
  while (memory->serial > earlier->serial && graph_.step_to(memory) != nullptr)
    memory = graph_.step_to(memory)->previous;
  return memory == earlier;
}

void Slice::expand_kept(Term atom) {
  Term later = atom->parts[1];
  Term earlier = atom->parts[2];
  const Range range{atom->parts[3], atom->parts[4]};
  if (later == earlier)
    return add_rule(call("kept_same", {later, range.low, range.high}), {}, atom);
  if (graph_.step_to(later) == nullptr)
    for (Term given : given_frames(later)) narrow_frame(given, atom);
  if (!descends_from(later, earlier)) return;
  const MemoryStep& step = *graph_.step_to(later);
  if (step.kind == MemoryStep::merge) {
    if (graph_.is_visible(atom, step.cut->inner))
      choose(graph_.propose(step.cut, atom, Tier::memory));
    return;
  }
  Term untouched = truth();
  for (std::size_t i = step.ranges.size(); i > 0; --i)
    untouched = conjunction(apart(range, step.ranges[i - 1]), untouched);
  if (step.kind == MemoryStep::store) untouched = untouched->parts[1];
  Term before = kept(step.previous, earlier, range.low, range.high);
  const Terms arguments{step.proof, earlier, range.low, range.high};
  add_rule(step.kind == MemoryStep::store ? use("store_keeps", 5, arguments)
                                          : use("call_keeps", 3, arguments),
           {untouched, before}, atom);
  scan(untouched, false);
  scan(before, false);
}

// A known type is unfolded and a wanted one folded; validity carries the one to the other.
void Slice::expand_typed(const Atom& atom) {
  (atom.is_known ? known_types_ : wanted_types_).push_back(atom.term);
  for (Term other : atom.is_known ? wanted_types_ : known_types_)
    transport(atom.is_known ? atom.term : other, atom.is_known ? other : atom.term);
  if (atom.unrollings >= effort_.unrollings) return;
  Terms arguments(atom.term->parts.begin() + 1, atom.term->parts.end());
  arguments[0] = arguments[0]->parts.at(1);
  Term body = unrolled(atom.term);
  if (atom.is_known)
    add_rule(call("typed_open", arguments), {atom.term}, body);
  else
    add_rule(call("typed_close", arguments), {body}, atom.term);
  scan(body, atom.is_known, atom.unrollings + 1, atom.is_known);
}

void Slice::transport(Term known, Term wanted) {
  const Terms& from = known->parts;
  const Terms& to = wanted->parts;
  if (known == wanted || from[1] != to[1] || from[2] != to[2] || !descends_from(to[4], from[4]))
    return;
  Term unchanged = kept(to[4], from[4], mul(number(4), from[2]), mul(number(4), from[3]));
  add_rule(call("typed_later", {from[1], from[2], from[3], from[4], from[5], to[3], to[4], to[5]}),
           {known, eq(from[5], to[5]), le(from[3], to[3]), unchanged}, wanted);
  scan(unchanged, false);
}

}  // namespace fpcc::obligations
