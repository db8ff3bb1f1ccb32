// Outcomes in words.
#include "machine/engine.hpp"

#include "machine/hexadecimal.hpp"
#include "machine/stepper.hpp"

namespace fpcc {
namespace {

std::string accessed_bytes(const Instruction& instruction, const Registers& registers) {
  const std::int64_t first = effective_address(instruction, registers);
  const int width = operation(instruction.opcode).width;
  if (width <= 1) return "byte " + hexadecimal_address(first);
  return "bytes " + hexadecimal_address(first) + " to " + hexadecimal_address(first + width - 1);
}

std::string cause(const Outcome& outcome, const Instruction& instruction,
                  const Registers& registers) {
  const std::string code = std::to_string(outcome.code);
  const std::string bytes = accessed_bytes(instruction, registers);
  switch (outcome.ending) {
    case Ending::overflow: return "arithmetic overflow";
    case Ending::division_by_zero: return "division by zero";
    case Ending::trap: return "trap " + code;
    case Ending::out_of_fuel: return "out of fuel";
    case Ending::host_stop: return "host function " + code + " ended the call";
    case Ending::unmapped: return "no memory is mapped for " + bytes;
    case Ending::illegal_instruction: return "illegal instruction";
    case Ending::not_executable: return "the address is not executable";
    case Ending::not_readable: return "no permission to read " + bytes;
    case Ending::not_writable: return "no permission to write " + bytes;
    case Ending::host_refused:
      return "host function " + code + " does not exist or its precondition is false";
    case Ending::returned: break;
  }
  return {};
}

}  // namespace

std::string_view ending_name(Ending ending) {
  switch (ending) {
    case Ending::returned: return "returned";
    case Ending::overflow: return "overflow";
    case Ending::division_by_zero: return "division_by_zero";
    case Ending::trap: return "trap";
    case Ending::out_of_fuel: return "out_of_fuel";
    case Ending::host_stop: return "host_stop";
    case Ending::unmapped: return "unmapped";
    case Ending::illegal_instruction: return "illegal_instruction";
    case Ending::not_executable: return "not_executable";
    case Ending::not_readable: return "not_readable";
    case Ending::not_writable: return "not_writable";
    case Ending::host_refused: return "host_refused";
  }
  return "unknown";
}

std::string describe(const Outcome& outcome, const MachineState& state, const GuestMemory& memory) {
  const std::string steps =
      " after " + std::to_string(outcome.steps) + (outcome.steps == 1 ? " step" : " steps");
  if (outcome.ending == Ending::returned) return "returned" + steps;

  std::string place = hexadecimal_address(state.pc);
  Word word = 0;
  const auto pc = static_cast<std::uint64_t>(state.pc);
  if (outcome.ending != Ending::not_executable && pc < GuestMemory::reach_above &&
      memory.mapped().covers(4 * pc, 4 * pc + 4)) {
    word = memory.read(4 * pc, 4);
    place += " (" + disassemble(word, state.pc) + ')';
  }
  return (is_stuck(outcome.ending) ? "stuck at " : "stopped at ") + place + steps + ": " +
         cause(outcome, decode(word), state.registers);
}

}  // namespace fpcc
