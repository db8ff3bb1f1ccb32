// Loads and stores. Addresses are exact 64-bit sums, and nothing about them is checked.
#include <bit>

#include "machine/translator/x86_writer.hpp"

namespace fpcc::translator {
namespace {

// The result may use rax and rcx.
x86::Mem locate(X86Writer& out, const Instruction& instruction) {
  const Operation& row = operation(instruction.opcode);
  const std::optional<x86::Gpq>& pointer = out.pointer(instruction.b);
  const auto base = [&] { return out.in_register(out.home(instruction.b), x86::eax).r64(); };

  if (instruction.immediate) {
    if (row.unit == 4) return x86::ptr(memory_origin, base(), 2, 4 * instruction.number);
    if (pointer) return x86::ptr(*pointer, instruction.number);
    return x86::ptr(memory_origin, base(), 0, instruction.number);
  }

  const x86::Gpq index = out.in_register(out.home(instruction.c), x86::ecx).r64();
  if (row.unit == 4) {
    out.lea(x86::rax, x86::ptr(base(), index));
    return x86::ptr(memory_origin, x86::rax, 2);
  }
  const auto shift = static_cast<std::uint32_t>(std::countr_zero(row.scale));
  if (pointer) return x86::ptr(*pointer, index, shift);
  out.lea(x86::rax, x86::ptr(memory_origin, base()));
  return x86::ptr(x86::rax, index, shift);
}

}  // namespace

void write_load(X86Writer& out, const Instruction& instruction) {
  const Operation& row = operation(instruction.opcode);
  x86::Mem place = locate(out, instruction);
  place.setSize(row.width);
  const asmjit::Operand& destination = out.home(instruction.a);
  const x86::Gpd value = destination.isReg() ? destination.as<x86::Gpd>() : x86::eax;
  if (row.width == 4) {
    out.mov(value, place);
  } else if (row.is_signed) {
    out.movsx(value, place);
  } else {
    out.movzx(value, place);
  }
  out.copy(destination, value);
}

void write_store(X86Writer& out, const Instruction& instruction) {
  const Operation& row = operation(instruction.opcode);
  x86::Mem place = locate(out, instruction);
  const asmjit::Operand& source = out.home(instruction.a);
  if (source.isMem() && place.hasIndex() && place.indexId() == x86::rcx.id()) {
    out.lea(x86::rax, place);
    place = x86::ptr(x86::rax);
  }
  place.setSize(row.width);
  const x86::Gpd value = out.in_register(source, x86::ecx);
  if (row.width == 1) {
    out.mov(place, value.r8());
  } else if (row.width == 2) {
    out.mov(place, value.r16());
  } else {
    out.mov(place, value);
  }
}

}  // namespace fpcc::translator
