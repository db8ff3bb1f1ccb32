#include "producer/prover/activation.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

constexpr std::size_t calling_arguments = 11;
constexpr std::int64_t far_away = std::int64_t{1} << 40;  // beyond any address that code can form

SlotValues slots_of(Term registers) {
  return [registers](std::int64_t slot) { return register_of(registers, slot); };
}

Term described(const Parameter& parameter, Term address, Term start, Term registers, Term memory) {
  Term value = register_of(registers, parameter.reg);
  switch (parameter.kind) {
    case Parameter::scalar: {
      const std::int64_t count = std::int64_t{1} << (8 * parameter.size);
      const std::int64_t lowest = parameter.is_signed ? -count / 2 : 0;
      if (parameter.is_signed) value = signed_value(value);
      return conjunction(le(number(lowest), value), le(value, number(lowest + count - 1)));
    }
    case Parameter::buffer: return truth();
    case Parameter::structured:
      return has_type(parameter.detail, start, register_of(registers, allocation_register), memory,
                      value);
    case Parameter::fixed: return eq(value, number(parameter.detail.value));
    default: return eq(value, add(address, number(parameter.detail.value)));
  }
}

Term all_described(const std::vector<Parameter>& parameters, Term address, Term start,
                   Term registers, Term memory) {
  Term all = truth();
  for (std::size_t i = parameters.size(); i > 0; --i)
    all = conjunction(described(parameters[i - 1], address, start, registers, memory), all);
  return all;
}

}  // namespace

// An auxiliary variable's slot means the same in every register file.
Term register_of(Term registers, std::int64_t r) {
  if (r >= auxiliary_slots) return logic::apply(auxiliaries(), {number(r - auxiliary_slots)});
  return logic::apply(registers, {number(r)});
}

std::vector<Span> spans_of(const Signature& signature, Term registers, Term memory) {
  std::vector<Span> spans;
  for (const Parameter& parameter : signature.parameters) {
    if (parameter.kind != Parameter::buffer) continue;
    Term low = register_of(registers, parameter.reg);
    Term length = meaning(parameter.detail, slots_of(registers), memory);
    spans.push_back({&parameter, {low, add(low, mul(number(parameter.size), length))}});
  }
  return spans;
}

Term called(const Signature& signature, Term address, Term start, Term registers, Term memory) {
  return conjunction(all_described(signature.parameters, address, start, registers, memory),
                     meaning(signature.precondition, slots_of(registers), memory));
}

Term returned(const Signature& signature, Term start, Term before, Term after, Term at_call,
              Term memory) {
  const SlotValues slots = [=](std::int64_t slot) {
    return slot < result_slots || slot >= auxiliary_slots ? register_of(before, slot)
                                                          : register_of(after, slot - result_slots);
  };
  return conjunction(all_described(signature.results, number(0), start, after, memory),
                     meaning(signature.postcondition, slots, memory, at_call));
}

Term placed_from(bool are_separate, Term lowest, const std::vector<Span>& spans) {
  Term rest = truth();
  for (std::size_t i = spans.size(); i > 0; --i) {
    const auto [low, high] = spans[i - 1].range;
    Term apart = truth();
    for (std::size_t j = spans.size(); are_separate && j > i; --j) {
      const Span& other = spans[j - 1];
      const bool matters = spans[i - 1].parameter->is_writable || other.parameter->is_writable;
      apart = conjunction(
          matters ? disjunction(le(high, other.range.low), le(other.range.high, low)) : truth(),
          apart);
    }
    Term small = conjunction(lt(sub(high, low), number(0x80000000)), apart);
    Term inside = conjunction(le(low, byte_address(arguments_end)),
                              conjunction(le(high, byte_address(arguments_end)), small));
    rest = conjunction(rest, conjunction(le(lowest, low), inside));
  }
  return rest;
}

std::vector<Range> changed_by_call(const Signature& callee, Term registers, Term memory,
                                   std::uint64_t top) {
  std::vector<Range> changed{
      {byte_address(stack_floor), register_of(registers, stack_register)},
      {mul(number(4), register_of(registers, allocation_register)), byte_address(heap_end)},
      {byte_address(image_start), byte_address(top)}};
  for (const Span& span : spans_of(callee, registers, memory))
    if (span.parameter->is_writable) changed.push_back(span.range);
  return changed;
}

Term restores(Term before, Term after) {
  return conjunction(
      eq(register_of(before, stack_register), register_of(after, stack_register)),
      le(register_of(before, allocation_register), register_of(after, allocation_register)));
}

void assume_words(Graph& graph, Point* point, Term words, Term registers) {
  for (std::int64_t r = 0; r < register_count; ++r) {
    Term value = register_of(registers, r);
    graph.define(point, value, register_of(words, r),
                 conjunction(le(number(0), value), le(value, number(0xffffffff))));
  }
}

Activation::Activation(Graph& graph, const Layout& layout, const Procedure& procedure,
                       const Grants& grants)
    : base(graph.integer_variable(graph.root(), "base")),
      steps(fresh_variable("steps")),
      start(graph.integer_variable(graph.root(), "start")),
      registers(graph.other_variable(graph.root(), "R")),
      memory(graph.other_variable(graph.root(), "m")),
      spans(spans_of(procedure.entry->signature, registers, memory)) {
  const Signature& signature = procedure.entry->signature;
  Point* root = graph.root();
  Term stack = register_of(registers, stack_register);
  Term end = add(base, number(std::int64_t{layout.code} + layout.constants + layout.data));
  assume_words(graph, root, words_, registers);
  graph.assume(root, from_call("call_stack"),
               conjunction(le(byte_address(stack_floor + signature.stack), stack),
                           le(stack, byte_address(image_start))));
  graph.assume(root, from_call("call_heap"),
               conjunction(le(byte_address(heap_floor), mul(number(4), start)),
                           le(start, register_of(registers, allocation_register))));
  graph.assume(root, from_call("call_image"),
               conjunction(le(byte_address(image_start), mul(number(4), base)),
                           le(mul(number(4), end), byte_address(arguments_start))));
  graph.assume(root, from_call("call_placed"),
               placed_from(procedure.is_outer,
                           procedure.is_outer ? byte_address(arguments_start) : stack, spans));
  graph.assume(root, from_call("call_called"),
               called(signature, add(base, number(procedure.offset)), start, registers, memory));
  grant(layout, grants.reads, false);
  grant(layout, grants.writes, true);
}

Term Activation::from_call(std::string_view lemma, const Terms& arguments) const {
  return logic::apply(use(lemma, calling_arguments, {calling}), arguments);
}

void Activation::grant(const Layout& layout, Regions regions, bool for_writing) {
  const std::string verb = for_writing ? "writes_" : "reads_";
  const auto proof = [&](const char* what) { return from_call(verb + what, {use("refl", 2)}); };
  const auto offer = [&](Region region, const std::string& name, Range range, Term anchor,
                         Term covered) {
    if (grants(regions, region))
      (for_writing ? writable : readable)
          .push_back({region, name, range, anchor, fresh_variable("may"), covered});
  };
  const auto image = [&](std::int64_t offset) { return mul(number(4), add(base, number(offset))); };
  const std::int64_t data = std::int64_t{layout.code} + layout.constants;
  if (grants(regions, Region::anywhere)) {
    if (!for_writing)
      return offer(Region::anywhere, "any address", {number(-far_away), number(far_away)}, nullptr,
                   proof("anywhere"));
    // Another module may lie anywhere else in the image.
    offer(Region::anywhere, "any address above the image",
          {byte_address(arguments_start), number(far_away)},
          register_of(registers, allocation_register), proof("above"));
    offer(Region::anywhere, "any address below it", {number(-far_away), byte_address(image_start)},
          nullptr, proof("below"));
  }
  Term buffers = proof("buffers");
  for (const auto& [parameter, range] : spans) {
    if (parameter->is_writable || !for_writing)
      offer(Region::arguments, "the buffer `" + parameter->name + "`", range, range.low,
            first_of(buffers));
    buffers = second_of(buffers);
  }
  Term stack = register_of(registers, stack_register);
  Term heap = register_of(registers, allocation_register);
  offer(Region::stack, "the stack", {byte_address(stack_floor), stack}, stack, proof("stack"));
  offer(Region::heap, for_writing ? "the free heap" : "the heap",
        {mul(number(4), for_writing ? heap : start), byte_address(heap_end)}, heap, proof("heap"));
  if (layout.constants > 0 && !for_writing)
    offer(Region::constants, "the constants", {image(layout.code), image(data)}, base,
          proof("constants"));
  if (layout.data > 0)
    offer(Region::data, "the data", {image(data), image(data + layout.data)}, base, proof("data"));
  if (!for_writing)
    offer(Region::code, "the code", {image(0), image(layout.code)}, base, proof("code"));
}

Term Activation::close(Skeleton& skeleton, Term body) const {
  for (const auto* permissions : {&readable, &writable})
    for (const Permission& permission : *permissions)
      body = skeleton.optional_let(permission.variable, permission.proof, body);
  body = skeleton.optional_let(words_, from_call("call_words"), body);
  return lambdas(
      {unused(), unused(), base, steps, start, registers, memory, calling, exits, callees}, body);
}

void Activation::add_used(const Skeleton& skeleton, Grants& used) const {
  for (const auto& [permissions, regions] :
       {std::pair{&readable, &used.reads}, std::pair{&writable, &used.writes}})
    for (const Permission& permission : *permissions)
      if (skeleton.has_mentioned(permission.variable))
        regions->set(static_cast<std::size_t>(permission.region));
}

}  // namespace fpcc::prover
