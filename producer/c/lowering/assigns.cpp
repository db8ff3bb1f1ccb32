// The obligations of `assigns` and `loop assigns`: for each write, and for each call.
#include <algorithm>

#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

Formula allows(const std::vector<Assignable>& frames, const ByteRange& written) {
  Formula allowed = always();
  for (const Assignable& frame : frames) {
    Formula inside = either(negation(frame.when), at_most(written.high, written.low));
    for (const ByteRange& range : frame.ranges)
      inside = either(std::move(inside), lies_in(written, range));
    allowed = both(std::move(allowed), std::move(inside));
  }
  return allowed;
}

}  // namespace

// The pointer that an address is made from.
Value Lowerer::base_of(const Formula& address, Location where) {
  const Sum sum(with_peeks(address));
  if (sum.terms.empty() || sum.terms[0].first.kind != Formula::slot)
    sources_.fail(where, "in `assigns`, a location that is reached in this way is not supported");
  return static_cast<Value>(sum.terms[0].first.value);
}

// Whether the pointer leads to a local, for which nothing need be shown, is known only later.
Demand& Lowerer::note_write(Value pointer, const ByteRange& written, Location where,
                            const Formula& when) {
  const Formula allowed =
      with_peeks(normalised(either(negation(when), allows(assignable_, written))));
  append({.op = Op::access,
          .operands = {pointer},
          .demand = demand(Demand::assignment, where, procedure_.definition->name),
          .claim = allowed});
  return module.demands.back();
}

ByteRange Lowerer::passed_bytes(const Signature& callee, const std::vector<Value>& inputs,
                                std::size_t index) {
  const Parameter& buffer = callee.parameters[index];
  const Formula start = exact_address(function, inputs[index]);
  return {start, plus(start, instance(times(number(buffer.size), buffer.detail), callee, inputs))};
}

// Which of its buffers and of the statics the callee writes is known only later.
void Lowerer::note_unlisted_writes(const Procedure& callee, const std::vector<Value>& inputs,
                                   const Formula& when) {
  const Signature& signature = callee.interface.signature;
  for (std::size_t i = 0; i < inputs.size(); ++i)
    if (signature.parameters[i].kind == Parameter::buffer)
      note_write(inputs[i], passed_bytes(signature, inputs, i), location, when).receiver = {
          callee.function, i};
  for (const ObjectId object : lowering_.changing_statics()) {
    const Formula start = word(address(object));
    note_write(address(object), {start, plus(start, number(module.objects[object].size))}, location,
               when)
        .writer = callee.function;
  }
}

// The `assigns` of a behavior counts where it applies, and the callee's own where none does.
void Lowerer::note_call(const Procedure& callee, const Bindings& names,
                        const std::vector<Value>& inputs) {
  if (!function.is_specified) return;
  const std::vector<Term>& clauses = callee.definition->contract.frames;
  const auto note = [&](const Assignable& frame, const Formula& when, Location listed_at) {
    for (const ByteRange& range : frame.ranges)
      note_write(base_of(range.low, listed_at), range, location, when);
  };
  Formula otherwise = always();
  for (const Term& clause : clauses) {
    if (clause.name.empty()) continue;
    const Assignable frame = assignable_by(clause, read_by(names));
    note(frame, frame.when, clause.location);
    otherwise = both(std::move(otherwise), negation(frame.when));
  }
  const auto own = std::ranges::find(clauses, "", &Term::name);
  if (own == clauses.end()) return note_unlisted_writes(callee, inputs, otherwise);
  note(assignable_by(*own, read_by(names)), otherwise, own->location);
}

// The policy lets a host function write all of its writable buffers.
void Lowerer::check_host_frames(const Definition& callee, const Bindings& names,
                                const Signature& offered, const std::vector<Value>& inputs) {
  for (const Term& clause : callee.contract.frames)
    for (std::size_t i = 0; i < inputs.size(); ++i)
      if (offered.parameters[i].is_writable)
        require(Demand::assignment,
                allows({assignable_by(clause, read_by(names))}, passed_bytes(offered, inputs, i)),
                location, callee.name);
}

// A variable that is not listed keeps its value. For memory, see make_loop_frame.
void Lowerer::require_loop_frame(const Term& clause, const Bindings& names,
                                 const std::vector<std::pair<const Variable*, Pair>>& before) {
  const std::span<const Term> places = std::span(clause.operands).subspan(1);
  for (const auto& [variable, old] : before) {
    if (std::ranges::count(places, variable, &Term::variable) > 0) continue;
    const Pair now = read(place_of(*variable));
    require(Demand::invariant,
            both(same(word(now.low), word(old.low)),
                 now.high == none ? always() : same(word(now.high), word(old.high))),
            clause.location, quoted(variable->name));
  }
  Instruction listed{.op = Op::access, .operands = {constant(0)}, .location = clause.location};
  std::vector<ByteRange> ranges;
  for (const Term& place : places) {
    if (place.kind == Term::named && place_of(*place.variable).pointer == none) continue;
    const ByteRange range = read_by(names).bytes_of(place);
    listed.operands.push_back(base_of(range.low, place.location));
    append({.op = Op::peek, .operands = {listed.operands.back()}});
    ranges.push_back(
        {with_peeks(range.low), with_peeks(range.high), range.stride, with_peeks(range.width)});
  }
  listed.claim = packed(ranges);
  listed.demand = demand(Demand::invariant, clause.location, "memory");
  append(std::move(listed));
}

}  // namespace fpcc::c
