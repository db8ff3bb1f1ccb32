// Prints one instruction a line. Floating values are written out where they are used.
#include "producer/c/ir/print.hpp"

#include <array>

#include "consumer/io/source_syntax.hpp"
#include "producer/c/ir/claims.hpp"

namespace fpcc::c {
namespace {

// clang-format off
constexpr std::array op_names{
    "removed", "alias", "constant", "parameter", "address", "offset", "narrow", "compute", "copy",
    "phi", "get", "set", "object_start", "object_size", "load", "store", "peek", "call", "host",
    "result", "access", "require", "assume", "hint", "jump", "branch", "leave", "trap",
    "unreachable"};
// clang-format on

std::string definition_of(const Module& module, const Function& function, Value value);

std::string name_of(const Module& module, const Function& function, Value value) {
  const Instruction& instruction = function[value];
  if (instruction.op == Op::constant)
    return std::to_string(inference::as_signed(instruction.number));
  if (instruction.op == Op::address) return '&' + instruction.name;
  if (instruction.floats() && instruction.op != Op::parameter)
    return '(' + definition_of(module, function, value) + ')';
  return instruction.name + '%' + std::to_string(value);
}

std::string definition_of(const Module& module, const Function& function, Value value) {
  const Instruction& instruction = function[value];
  std::string text = instruction.opcode != Opcode::illegal
                         ? std::string(operation(instruction.opcode).mnemonic)
                         : op_names.at(static_cast<std::size_t>(instruction.op));
  if (instruction.width != 0) text += std::to_string(instruction.width);
  if (instruction.number != 0) text += " #" + std::to_string(instruction.number);
  for (const Value operand : instruction.operands) text += ' ' + name_of(module, function, operand);
  if (!instruction.has_claim()) return text;
  SlotNames names;
  for_each_slot(instruction.claim,
                [&](Value slot) { names[slot] = name_of(module, function, slot); });
  return text + ' ' + print_formula(instruction.claim, names);
}

}  // namespace

std::string print_function(const Module& module, const Function& function) {
  const auto list = [](const char* title, const std::vector<BlockId>& blocks) {
    std::string text = blocks.empty() ? "" : title;
    for (const BlockId block : blocks) text += " b" + std::to_string(block);
    return text;
  };
  std::string text = print_signature(function.signature) + '\n';
  for (BlockId id = 0; id < function.block_count(); ++id) {
    const Block& block = function.blocks[id];
    text += 'b' + std::to_string(id) + ':' + list(" from", block.predecessors) +
            list(" to", block.successors) + '\n';
    for (const Value value : block.code)
      text += "  " + name_of(module, function, value) + " = " +
              definition_of(module, function, value) + '\n';
  }
  return text;
}

}  // namespace fpcc::c
