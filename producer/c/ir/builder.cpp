// Creates instructions, blocks and the floating values, of which equal ones are shared.
#include "producer/c/ir/builder.hpp"

namespace fpcc::c {

BlockId Builder::new_block() {
  function.blocks.emplace_back();
  return function.block_count() - 1;
}

VariableId Builder::new_variable(std::string name) {
  function.variables.push_back(std::move(name));
  return static_cast<VariableId>(function.variables.size() - 1);
}

std::vector<Value> Builder::reopen(BlockId opened) {
  block = opened;
  return std::exchange(function.blocks[opened].code, {});
}

void Builder::keep(Value value) {
  function[value].block = block;
  function.blocks[block].code.push_back(value);
}

Value Builder::append(Instruction instruction) {
  if (instruction.location == Location{}) instruction.location = location;
  function.values.push_back(std::move(instruction));
  keep(function.value_count() - 1);
  return function.value_count() - 1;
}

Value Builder::add(Instruction instruction) {
  const Value simpler = fold(instruction);
  return simpler != none ? simpler : append(std::move(instruction));
}

Value Builder::floating(Instruction instruction) {
  const std::vector<Value>& operands = instruction.operands;
  const auto [known, is_new] = function.floating.try_emplace(
      {instruction.op, operands.empty() ? instruction.object : operands[0],
       operands.size() < 2 ? none : operands[1], instruction.number},
      function.value_count());
  instruction.block = none;
  if (is_new) function.values.push_back(std::move(instruction));
  return known->second;
}

Value Builder::constant(std::int64_t n) {
  return floating({.op = Op::constant,
                   .number = static_cast<Word>(n),
                   .range = Interval::just(inference::as_signed(n))});
}

Value Builder::parameter(std::size_t index) {
  return floating({.op = Op::parameter, .number = static_cast<std::int64_t>(index)});
}

Value Builder::address(ObjectId object) {
  const Object& named = module.objects[object];
  Interval range{stack_floor, arguments_end};
  if (named.kind == Object::local) range.high = image_start;
  if (named.is_static()) range = {image_start, arguments_start};
  // An empty buffer that a procedure is given may lie anywhere.
  if (named.kind == Object::buffer && function.is_called) range = inference::unsigned_words;
  return floating({.op = Op::address, .object = object, .range = range, .name = named.name});
}

Value Builder::compute(Opcode opcode, Value left, Value right) {
  return add({Op::compute, opcode, {left, right}});
}

Value Builder::offset(Value pointer, std::int64_t bytes) {
  return offset(pointer, constant(bytes), 1, true);
}

Value Builder::offset(Value pointer, Value index, std::int64_t scale, bool is_signed) {
  return add(
      {.op = Op::offset, .operands = {pointer, index}, .number = scale, .is_signed = is_signed});
}

Value Builder::narrow(Value pointer, Word size) {
  return add({.op = Op::narrow, .operands = {pointer}, .number = size});
}

Value Builder::shortened(Value value, Word width, bool is_signed) {
  if (width >= 4) return value;
  const auto spare = static_cast<std::int32_t>(32 - 8 * width);
  if (!is_signed) return compute(Opcode::bit_and, value, (1 << 8 * width) - 1);
  return compute(Opcode::sar, compute(Opcode::shl, value, spare), spare);
}

Value Builder::select(Value test, Value yes, Value no) {
  const Value kept = compute(Opcode::keep, yes, test);
  return compute(Opcode::addw, kept, compute(Opcode::drop, no, test));
}

Value Builder::get(VariableId variable) { return append({.op = Op::get, .number = variable}); }

void Builder::set(VariableId variable, Value value) {
  append({.op = Op::set, .operands = {value}, .number = variable});
}

void Builder::jump(BlockId target) {
  append({Op::jump});
  function.blocks[block].successors = {target};
  function.blocks[target].predecessors.push_back(block);
}

void Builder::branch(Opcode test, Value left, Value right, BlockId yes, BlockId no) {
  Instruction instruction{Op::branch, test, {left, right}};
  bool is_swapped = false;
  const std::optional<bool> known = fold_branch(instruction, is_swapped);
  if (is_swapped) std::swap(yes, no);
  if (known || yes == no) return jump(known.value_or(true) ? yes : no);
  append(std::move(instruction));
  function.blocks[block].successors = {yes, no};
  for (const BlockId target : {yes, no}) function.blocks[target].predecessors.push_back(block);
}

void Builder::trap(Trap cause) {
  append({.op = Op::trap, .number = static_cast<std::int64_t>(cause)});
}

void Builder::trap_if(Opcode test, Value left, Value right, Trap cause) {
  const BlockId stop = new_block();
  const BlockId next = new_block();
  branch(test, left, right, stop, next);
  block = stop;
  trap(cause);
  block = next;
}

std::optional<Pointer> known_pointer(const Function& function, Value pointer) {
  if (!function[pointer].floats()) return std::nullopt;
  std::int64_t offset = 0;
  for (; !function[pointer].operands.empty(); pointer = function[pointer].operands[0])
    if (function[pointer].op == Op::offset)
      offset += inference::as_signed(function[function[pointer].operands[1]].number);
  if (function[pointer].op != Op::address) return std::nullopt;
  return Pointer{function[pointer].object, offset};
}

std::int64_t initial_value(const Module& module, const Object& object, Word offset, Word width,
                           bool is_signed) {
  std::int64_t value = 0;
  for (Word i = offset + width; i-- > offset;)
    value = 256 * value + (i < object.bytes.size() ? object.bytes[i] : 0);
  if (const auto found = object.pointers.find(offset); found != object.pointers.end() && width == 4)
    value = static_cast<Word>(module.objects[found->second.object].position + found->second.offset);
  const Interval range = inference::scalar_range(width, is_signed);
  return value > range.high ? value + 2 * range.low : value;
}

}  // namespace fpcc::c
