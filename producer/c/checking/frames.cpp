// The obligations of `loop assigns`, which depend on what each pointer may lead to, and those of a
// policy under which nothing may stop.
#include <algorithm>

#include "producer/c/checking/bounds.hpp"
#include "producer/c/ir/control_flow.hpp"

namespace fpcc::c {
namespace {

// By object, the size of the cells in which the loop writes it.
std::map<ObjectId, Word> written_in(const Module& module, const Function& function,
                                    const ControlFlow& flow, const PointsTo& points_to,
                                    BlockId head) {
  std::map<ObjectId, Word> written;
  for (BlockId block = head; block < function.block_count(); ++block) {
    for (const Value value :
         flow.is_in_loop(block, head) ? function.blocks[block].code : std::vector<Value>()) {
      const Instruction& access = function[value];
      if (access.op != Op::access) continue;
      const Demand& demand = module.demands[access.demand];
      if (demand.is_void()) continue;
      if (demand.kind != Demand::assignment &&
          !(demand.writes && demand.kind != Demand::argument && demand.is_access()))
        continue;
      for (const Target& target : points_to.targets(access.operands[0])) {
        const Object& object = module.objects[target.window.object];
        Word& unit = written.try_emplace(target.window.object, 4).first->second;
        if (object.kind == Object::buffer)
          unit = function.signature.parameters[object.parameter].size;
        if (access.claim == number(1) || access.claim == number(2))
          unit = std::min(unit, static_cast<Word>(access.claim.value));
      }
    }
  }
  return written;
}

// The access lists the locations: its operands are their pointers, and its claim their ends.
void make_loop_frame(Builder& builder, const ControlFlow& flow, const PointsTo& points_to,
                     Value value) {
  const Module& module = builder.module;
  const Instruction listed = builder.function[value];
  const std::vector<ByteRange> places = unpacked(listed.claim);
  Formula kept = always();
  for (const auto& [id, unit] :
       written_in(module, builder.function, flow, points_to, listed.block)) {
    const Object& object = module.objects[id];
    if (object.kind == Object::local && object.scope > module.demands[listed.demand].scope)
      continue;
    std::vector<ByteRange> ranges;
    for (std::size_t i = 0; i < places.size(); ++i)
      for (const Target& target : points_to.targets(listed.operands[i + 1]))
        if (target.window.object == id) ranges.push_back(places[i]);
    const Formula bytes = object.kind == Object::buffer ? object.extent : number(object.size);
    kept =
        both(std::move(kept), ranges.empty() ? never()
                                             : unchanged_outside(word(builder.address(id)), bytes,
                                                                 unit, ranges, at_loop_entry));
  }
  builder.function[value].claim = std::move(kept);
}

// The machine's proof does not know where one variable ends and the next begins, so it is told
// which of them a loop seems to leave alone.
void guess_untouched(Builder& builder, const ControlFlow& flow, const PointsTo& points_to,
                     BlockId head) {
  const Module& module = builder.module;
  const Function& function = builder.function;
  const std::map<ObjectId, Word> written = written_in(module, function, flow, points_to, head);
  std::set<ObjectId> read;
  bool changes_memory = !written.empty();
  for (BlockId block = 0; block < function.block_count(); ++block) {
    for (const Value value : function.blocks[block].code) {
      changes_memory |= function[value].op == Op::call && flow.is_in_loop(block, head);
      if (function[value].op == Op::load || function[value].op == Op::peek)
        for (const Bytes& bytes : points_to.read_by(function[value])) read.insert(bytes.object);
    }
  }
  if (!changes_memory) return;
  const std::vector<Value> code = builder.reopen(head);
  for (const Value value : std::span(code).first(code.size() - 1)) builder.keep(value);
  builder.location = function[code.back()].location;
  for (const ObjectId id : read) {
    const Object& object = module.objects[id];
    if (written.contains(id) || (object.kind != Object::local && object.kind != Object::data))
      continue;
    for (const Word width : object.widths)
      builder.append({.op = Op::hint,
                      .is_pinned = true,
                      .claim = unchanged_outside(word(builder.address(id)), number(object.size),
                                                 width, {}, at_loop_entry)});
  }
  builder.keep(code.back());
}

Formula completes(const Instruction& instruction) {
  const Formula a = reading(instruction.operands[0], true);
  const Formula b = reading(instruction.operands[1], true);
  Formula divides = less(number(0), word(instruction.operands[1]));
  if (instruction.opcode == Opcode::rems) return divides;
  if (instruction.opcode == Opcode::divs)
    return both(divides, either(less(number(INT32_MIN), a), negation(same(b, number(-1)))));
  return does_not_stop(instruction).value_or(always());
}

}  // namespace

void make_loop_frames(Module& module, Function& function) {
  if (!function.is_specified) return;
  Builder builder(module, function);
  const ControlFlow flow(function);
  const PointsTo points_to(module, function);
  for (BlockId block = 0; block < function.block_count(); ++block) {
    for (const Value value : function.blocks[block].code) {
      if (function[value].op != Op::access ||
          module.demands[function[value].demand].kind != Demand::invariant)
        continue;
      make_loop_frame(builder, flow, points_to, value);
      function[value].op = Op::require;
      function[value].operands.clear();
    }
  }
  for (BlockId block = 0; block < function.block_count(); ++block)
    if (flow.is_loop_head(block)) guess_untouched(builder, flow, points_to, block);
}

void require_completion(Module& module, Function& function) {
  Builder builder(module, function);
  for (BlockId block = 0; block < function.block_count(); ++block) {
    for (const Value value : builder.reopen(block)) {
      const Instruction instruction = function[value];
      if (instruction.op == Op::trap || may_stop(function, instruction)) {
        const Formula claim = instruction.op == Op::trap ? never() : completes(instruction);
        builder.append({.op = Op::require,
                        .demand = module.add({Demand::completion, instruction.location}),
                        .claim = normalised(substituted(claim,
                                                        [&](Value use) {
                                                          return function.constant_of(use)
                                                                     ? number(function[use].number)
                                                                     : word(use);
                                                        })),
                        .location = instruction.location});
      }
      builder.keep(value);
    }
  }
}

}  // namespace fpcc::c
