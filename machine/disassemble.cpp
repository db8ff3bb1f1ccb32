// Instructions as text, in the notation of Felty's paper.
#include "machine/hexadecimal.hpp"
#include "machine/instruction.hpp"

namespace fpcc {
namespace {

std::string register_name(std::uint8_t index) { return 'r' + std::to_string(index); }

std::string joined(const std::string& left, std::string_view symbol, const std::string& right) {
  return left + (symbol == "," ? "" : " ") + std::string(symbol) + ' ' + right;
}

std::string place(const Instruction& instruction, const Operation& row) {
  std::string offset;
  if (!instruction.immediate) {
    offset = (row.scale == 1 ? "" : std::to_string(row.scale) + '*') + register_name(instruction.c);
  } else {
    offset = std::to_string(instruction.number < 0 ? -instruction.number : instruction.number);
  }
  return "m(" + joined(register_name(instruction.b), instruction.number < 0 ? "-" : "+", offset) +
         ')';
}

std::string operands(const Instruction& instruction, const std::string& target) {
  const Operation& row = operation(instruction.opcode);
  std::string a = register_name(instruction.a);
  std::string b = register_name(instruction.b);
  std::string number = std::to_string(instruction.number);
  switch (row.form) {
    case Form::compute:
      return a + " := " +
             joined(b, row.symbol, instruction.immediate ? number : register_name(instruction.c));
    case Form::load: return a + " := " + place(instruction, row);
    case Form::store: return place(instruction, row) + " := " + a;
    case Form::branch:
      if (instruction.immediate) b = std::to_string(instruction.b);
      return '(' + joined(a, row.symbol, b) + ") " + target;
    case Form::constant: return a + " := " + number;
    case Form::address: return a + " := " + target;
    case Form::jump: return target;
    case Form::call: return joined(a, ",", target);
    case Form::jump_register: return b;
    case Form::call_register: return joined(a, ",", b);
    case Form::numbered: return number;
    case Form::illegal: break;
  }
  return {};
}

}  // namespace

std::string disassemble(Word word, std::int64_t address, std::string_view target_name) {
  const Instruction instruction = decode(word);
  const bool is_addc = instruction.opcode == Opcode::add && instruction.immediate;
  std::string text(is_addc ? add_immediate_mnemonic : operation(instruction.opcode).mnemonic);
  if (instruction.opcode == Opcode::illegal) return text;
  const std::string target = target_name.empty() ? hexadecimal_address(address + instruction.number)
                                                 : std::string(target_name);
  return text + ' ' + operands(instruction, target);
}

}  // namespace fpcc
