// Where a signature must be met: returning, and calling a host function or a procedure.
#include <algorithm>

#include "consumer/io/source_syntax.hpp"
#include "producer/prover/measures.hpp"
#include "producer/prover/walker.hpp"

namespace fpcc::prover {

using namespace logic;
using namespace obligations;

namespace {

NamedValues values_of(const std::vector<Parameter>& parameters, Term registers) {
  NamedValues values;
  for (const Parameter& parameter : parameters) {
    Term value = register_of(registers, parameter.reg);
    if (parameter.kind == Parameter::scalar)
      values.emplace_back(parameter.name + " (r" + std::to_string(parameter.reg) + ")",
                          parameter.is_signed ? signed_value(value) : value);
  }
  return values;
}

std::vector<Range> changed_by(const std::vector<Span>& spans) {
  std::vector<Range> ranges;
  for (const Span& span : spans)
    if (span.parameter->is_writable) ranges.push_back(span.range);
  return ranges;
}

// Mirrors `plain_signature`: any words will do as the results.
bool asks_only_words(const Signature& signature) {
  return signature.postcondition.kind == Formula::always &&
         std::ranges::all_of(signature.results, [](const Parameter& result) {
           return result.kind == Parameter::scalar && result.size == 4;
         });
}

}  // namespace

// Signatures speak of a whole register file. `agrees` ties a new one to the present values.
Term Walker::name_registers(State& state, Term agrees) {
  state.point = graph.below(state.point);
  Term file = graph.other_variable(state.point, "R");
  assume_words(graph, state.point, first_of(agrees), file);
  for (std::int64_t r = 0; r < register_count; ++r) {
    Term value = state.registers.at(static_cast<std::size_t>(r));
    graph.define(state.point, register_of(file, r), register_of(second_of(agrees), r),
                 eq(register_of(file, r), value));
    anchors_[register_of(file, r)] = anchor_of(value);
  }
  return file;
}

Term Walker::require_parts(const State& state, std::size_t node, Term claim,
                           const std::string& demand, const NamedValues& shown) {
  if (claim == truth()) return constant("trivial");
  if (!is_call(claim, "And", 2)) return require(state, node, {{claim}}, demand, shown);
  Term left = require_parts(state, node, claim->parts[1], demand, shown);
  return both(left, require_parts(state, node, claim->parts[2], demand, shown));
}

Term Walker::permit_buffers(const State& state, std::size_t node, const std::vector<Span>& spans,
                            const std::string& callee) {
  Term proof = constant("trivial");
  for (auto span = spans.rbegin(); span != spans.rend(); ++span) {
    const auto access = [&](bool for_writing) {
      return permitted(state, node, span->range, anchor_of(span->range.low), for_writing,
                       "the buffer `" + span->parameter->name + "` given to " + callee, true);
    };
    Term reads = access(false);
    proof =
        both(both(reads, span->parameter->is_writable ? access(true) : constant("trivial")), proof);
  }
  return proof;
}

Term Walker::leave(std::size_t node, Term target, State state) {
  const std::string name = "r" + std::to_string(instruction_at(node).b);
  Term back = register_of(activation.registers, return_register);
  Term goes_back =
      target == back
          ? use("refl", 2)
          : require(state, node, {{eq(sub(target, activation.base), sub(back, activation.base))}},
                    "the jump must go to the return address, since " + name +
                        " is given no address in the code",
                    {{name, target}, {"the return address", back}});
  Term fewer = at_most(state.index, &indices_.front());
  if (procedure.is_outer && !grants_.checks_results)
    return use("leave_unchecked", 13, {activation.exits, fewer, goes_back, use("refl", 2)});
  const Signature& signature = procedure.entry->signature;
  if (procedure.is_outer && asks_only_words(signature))
    return use("leave_plainly", 13, {activation.exits, fewer, goes_back, use("refl", 2)});
  Term agrees = fresh_variable("agrees");
  Term after = name_registers(state, agrees);
  Term claim = returned(signature, activation.start, activation.registers, after, activation.memory,
                        state.memory);
  const NamedValues shown = values_of(signature.results, after);
  Term typed_results = constant("trivial");
  Terms parts;
  for (Term rest = claim->parts[1]; rest != truth(); rest = rest->parts[2])
    parts.push_back(rest->parts[1]);
  for (std::size_t i = parts.size(); i > 0; --i) {
    const Parameter& result = signature.results[i - 1];
    const std::string type = result.kind == Parameter::scalar
                                 ? print_scalar_type(result)
                                 : print_formula(result.detail, program.types);
    const bool is_any_signed_word =
        result.kind == Parameter::scalar && result.size == 4 && result.is_signed;
    typed_results = both(
        is_any_signed_word
            ? call("signed_range",
                   {register_of(after, result.reg), register_of(first_of(agrees), result.reg)})
            : require_parts(state, node, parts[i - 1],
                            "the result `" + result.name + "` must have the type " + type, shown),
        typed_results);
  }
  Term proof = lambda(
      unused(), both(typed_results,
                     require_parts(state, node, claim->parts[2],
                                   "the `ensures` of `" + signature.name + "` must hold", shown)));
  if (!procedure.is_outer) {
    const auto compare = [&](Term (*relation)(Term, Term), Word r, const char* demand) {
      return require(state, node,
                     {{relation(register_of(activation.registers, r), register_of(after, r))}},
                     demand,
                     {{"r" + std::to_string(r), register_of(after, r)},
                      {"its value at the call", register_of(activation.registers, r)}});
    };
    Term keeps_stack =
        compare(eq, stack_register, "a procedure must restore r31 before it returns");
    proof = both(proof, both(keeps_stack,
                             compare(le, allocation_register, "a procedure must not lower r8")));
  }
  return use("leave", 13, {activation.exits, fewer, goes_back, lambdas({after, agrees}, proof)});
}

Term Walker::call_host(std::size_t node, const Instruction& instruction, State state) {
  const Signature& signature =
      program.module.imports.at(static_cast<std::size_t>(instruction.number));
  const std::string callee = "host function `" + signature.name + "`";
  Term agrees = fresh_variable("agrees");
  Term before = name_registers(state, agrees);
  const std::vector<Span> spans = spans_of(signature, before, state.memory);
  Term meets =
      require_parts(state, node, called(signature, number(0), number(0), before, state.memory),
                    "the arguments must meet the signature and `requires` of " + callee,
                    values_of(signature.parameters, before));
  Term permits = permit_buffers(state, node, spans, callee);
  state.point = graph.below(state.point);
  Term after = graph.other_variable(state.point, "R");
  Term words = fresh_variable("words");
  Term keeps = fresh_variable("keeps");
  Term answers = fresh_variable("answers");
  state.memory =
      graph.memory_after(state.point, {MemoryStep::call, state.memory, keeps, changed_by(spans)});
  assume_words(graph, state.point, words, after);
  graph.assume(state.point, answers,
               returned(signature, number(0), before, after, graph.step_to(state.memory)->previous,
                        state.memory));
  state.registers[0] = register_of(after, 0);
  return lambdas({before, agrees},
                 both(meets, both(permits, lambdas({after, state.memory, words, keeps, answers},
                                                   proceed(node, state)))));
}

Term Walker::call_procedure(std::size_t node, const Procedure& callee, State state) {
  const Signature& signature = callee.entry->signature;
  const std::string name = "`" + signature.name + "`";
  Term implements = activation.callees;
  for (const Procedure* each = procedures_.data(); each != &callee; ++each)
    implements = second_of(implements);
  Term fewer = at_most(state.index, &indices_.front());
  Term agrees = fresh_variable("agrees");
  Term frame = state.registers[stack_register];
  Term before = name_registers(state, agrees);
  Term stack = register_of(before, stack_register);
  Term heap = register_of(before, allocation_register);
  const std::vector<Span> spans = spans_of(signature, before, state.memory);
  const NamedValues shown = values_of(signature.parameters, before);
  Term has_stack = require_parts(
      state, node,
      conjunction(le(byte_address(stack_floor + signature.stack), stack),
                  le(stack, register_of(activation.registers, stack_register))),
      "r31 must be inside the stack, with the room that " + name + " declares", {{"r31", stack}});
  Term has_heap =
      require(state, node, le(register_of(activation.registers, allocation_register), heap),
              "r8 must not be lowered before a call");
  Term meets =
      require_parts(state, node,
                    called(signature, add(activation.base, number(callee.offset)), activation.start,
                           before, state.memory),
                    "the arguments must meet the signature and `requires` of " + name, shown);
  Term own_measure = measure_of(program, procedure, activation.registers, activation.memory);
  Term descends =
      grants_.is_total
          ? require_descent(state, node, callee, measure_of(program, callee, before, state.memory),
                            own_measure)
          : nullptr;
  Term permits = permit_buffers(state, node, spans, name);
  Term placed = require_parts(
      state, node, placed_from(false, stack, spans),
      "the buffers given to " + name + " must lie above r31, and be smaller than 2^31 bytes",
      shown);

  state.point = graph.below(state.point);
  Term after = graph.other_variable(state.point, "R");
  Term words = fresh_variable("words");
  Term keeps = fresh_variable("keeps");
  Term answers = fresh_variable("answers");
  const std::vector<Range> changed = changed_by_call(signature, before, state.memory);
  state.memory = graph.memory_after(state.point, {MemoryStep::call, state.memory, keeps, changed});
  assume_words(graph, state.point, words, after);
  graph.assume(state.point, answers,
               conjunction(returned(signature, activation.start, before, after,
                                    graph.step_to(state.memory)->previous, state.memory),
                           restores(before, after)));
  for (std::int64_t r = 0; r < register_count; ++r)
    state.registers.at(static_cast<std::size_t>(r)) = register_of(after, r);
  note_types(signature.results, after);
  anchors_[state.registers[allocation_register]] =
      register_of(activation.registers, allocation_register);
  // With r31 under its old name, the cells of the frame keep their addresses.
  Term is_restored =
      require(state, node, eq(state.registers[stack_register], frame), "the call must keep r31");
  Term rest = lambdas({after, state.memory, words, keeps, answers},
                      renamed(node, state, stack_register, frame, is_restored));
  Term ready = both(has_stack, both(has_heap, both(meets, both(permits, placed))));
  Term back = number(flow[node].offset + 1);
  if (grants_.is_total)
    return use("call_measured", 15,
               {activation.calling, callee.signature, measures(program, procedures_), own_measure,
                first_of(implements), use("refl", 2), back, use("refl", 2),
                lambdas({before, agrees}, both(descends, both(ready, rest)))});
  return use(
      "call_procedure", 15,
      {activation.calling, callee.signature, sub(activation.steps, number(1)), first_of(implements),
       fewer, use("refl", 2), back, use("refl", 2), lambdas({before, agrees}, both(ready, rest))});
}

}  // namespace fpcc::prover
