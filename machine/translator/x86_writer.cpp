// The register map, and the code that enters and leaves it under the System V calling convention.
#include "machine/translator/x86_writer.hpp"

#include <algorithm>
#include <cstddef>

#include "machine/pure_function.hpp"

namespace fpcc::translator {
namespace {

constexpr std::array host_registers{x86::rdx, x86::r8,  x86::r9,  x86::r10, x86::rbx,
                                    x86::rbp, x86::r14, x86::r15, x86::r12, x86::r13};
constexpr std::size_t caller_saved = 4;

// A burst walks its packets in the last host register, and pushes the rest of its arguments.
constexpr x86::Gpq packet_pointer = host_registers.back();
constexpr x86::Mem burst_fuel = x86::qword_ptr(x86::rsp, 0);
constexpr x86::Mem burst_area_size = x86::qword_ptr(x86::rsp, 8);
constexpr x86::Mem burst_end = x86::qword_ptr(x86::rsp, 16);
constexpr int burst_frame_bytes = 24;

x86::Mem packet_field(std::size_t offset) {
  return x86::ptr(packet_pointer, static_cast<std::int32_t>(offset));
}

x86::Mem register_field(Word guest) {
  const std::size_t offset = offsetof(MachineState, registers) + sizeof(Word) * guest;
  return x86::dword_ptr(state_pointer, static_cast<std::int32_t>(offset));
}

// r0 stays in the register that would point to the state, and r1, the first of these, in rdx.
std::vector<Resident> all_but_r0(std::uint32_t registers) {
  std::vector<Resident> residents;
  for (std::uint8_t guest = 1; guest < register_count; ++guest) {
    if ((registers >> guest & 1) != 0) residents.push_back({guest});
  }
  return residents;
}

}  // namespace

X86Writer::X86Writer(asmjit::CodeHolder& holder, const Listing& listing, PureForm pure)
    : x86::Assembler(&holder),
      is_pure_(pure.registers != 0),
      is_burst_(pure.is_burst),
      counts_steps_(!is_pure_ || std::ranges::any_of(listing.sites, &Site::is_backward_target)),
      residents_(is_pure_ ? all_but_r0(pure.registers)
                          : plan_registers(listing, caller_saved, host_registers.size())),
      leaving_(newLabel()),
      leaving_at_rax_(newLabel()),
      next_packet_(newLabel()) {
  addEncodingOptions(asmjit::EncodingOptions::kOptimizeForSize |
                     asmjit::EncodingOptions::kOptimizedAlign);
  for (Word guest = 0; guest < register_count; ++guest) homes_[guest] = register_field(guest);
  if (is_pure_) homes_[0] = state_pointer.r32();
  for (std::size_t i = 0; i < residents_.size(); ++i) {
    if (residents_[i].is_pointer) {
      pointers_[residents_[i].guest] = host_registers[i];
    } else {
      homes_[residents_[i].guest] = host_registers[i].r32();
    }
  }
}

x86::Mem X86Writer::pc_field() { return x86::qword_ptr(state_pointer, offsetof(MachineState, pc)); }

void X86Writer::update_pointer(std::uint8_t guest) {
  if (const std::optional<x86::Gpq>& held = pointers_[guest]) {
    lea(*held, x86::ptr(memory_origin, in_register(home(guest), held->r32()).r64()));
  }
}

void X86Writer::copy(const asmjit::Operand& to, const asmjit::Operand& from) {
  if (to == from) return;
  if (to.isMem() && from.isMem()) {
    mov(x86::eax, from.as<x86::Mem>());
    mov(to.as<x86::Mem>(), x86::eax);
  } else {
    emit(x86::Inst::kIdMov, to, from);
  }
}

x86::Gpd X86Writer::in_register(const asmjit::Operand& value, const x86::Gpd& scratch) {
  if (value.isReg()) return value.as<x86::Gpd>();
  copy(scratch, value);
  return scratch;
}

void X86Writer::compare(const asmjit::Operand& left, const asmjit::Operand& right) {
  if (left.isMem() && right.isMem()) {
    emit(x86::Inst::kIdCmp, in_register(left, x86::ecx), right);
  } else {
    emit(x86::Inst::kIdCmp, left, right);
  }
}

void X86Writer::adjust_fuel(std::int32_t from, std::int32_t to) {
  if (from != to && counts_steps_) add(fuel_register, from - to);
}

void X86Writer::enter() {
  mov(fuel_register, is_pure_ ? x86::r8 : x86::rdx);
  for (std::size_t i = caller_saved; i < residents_.size(); ++i) push(host_registers[i]);
  if (is_burst_) return enter_burst();
  if (is_pure_) {
    // The calling convention leaves the upper half of a 32-bit argument undefined.
    mov(x86::edi, x86::edi);
    mov(x86::edx, x86::edx);
    if (home(2).isReg()) copy(home(2), x86::ecx);
    return;
  }
  for (const Resident& resident : residents_) {
    if (!resident.is_pointer) copy(home(resident.guest), register_field(resident.guest));
  }
  for (const Resident& resident : residents_) {
    if (resident.is_pointer) update_pointer(resident.guest);
  }
}

void X86Writer::enter_burst() {
  for (const x86::Gpq& kept : {packet_pointer, x86::rdx, x86::rcx, x86::r8}) push(kept);
  mov(packet_pointer, x86::rdi);
  align(asmjit::AlignMode::kCode, 64);
  bind(next_packet_);
  mov(x86::rdi, packet_field(offsetof(BurstPacket, bytes)));
  mov(x86::edx, packet_field(offsetof(BurstPacket, captured)));
  if (home(2).isReg()) copy(home(2), packet_field(offsetof(BurstPacket, wire_length)));
  mov(fuel_register, burst_fuel);
  sub(x86::rdi, memory_origin);
  // The start is tested first, so that the sum cannot wrap.
  lea(x86::rax, x86::ptr(x86::rdi, -static_cast<std::int32_t>(arguments_start)));
  cmp(x86::rax, burst_area_size);
  ja(leaving_);
  add(x86::rax, x86::rdx);
  cmp(x86::rax, burst_area_size);
  ja(leaving_);
}

void X86Writer::leave() {
  for (const Resident& resident : residents_) {
    if (resident.is_written) copy(register_field(resident.guest), home(resident.guest));
  }
  if (is_burst_) {
    mov(x86::rax, packet_pointer);
    add(x86::rsp, burst_frame_bytes);
    pop(packet_pointer);
  } else if (is_pure_) {
    mov(x86::rax, PureFunction::gave_up);
  } else {
    mov(x86::rax, fuel_register);
  }
  restore_and_return();
}

void X86Writer::return_result() {
  if (is_burst_) {
    copy(packet_field(offsetof(BurstPacket, verdict)), home(0));
    add(packet_pointer, sizeof(BurstPacket));
    cmp(packet_pointer, burst_end);
    jb(next_packet_);
    jmp(leaving_);
    return;
  }
  copy(x86::eax, home(0));
  restore_and_return();
}

void X86Writer::restore_and_return() {
  for (std::size_t i = residents_.size(); i > caller_saved; --i) pop(host_registers[i - 1]);
  ret();
}

void X86Writer::leave_at(Position position) {
  adjust_fuel(position.credit, 0);
  mov(x86::rax, position.pc);
  jmp(leaving_at_rax_);
}

asmjit::Label X86Writer::exit_to(Position position, std::function<void()> undo) {
  return out_of_line([this, position, undo = std::move(undo)] {
    if (undo) undo();
    leave_at(position);
  });
}

asmjit::Label X86Writer::out_of_line(std::function<void()> body) {
  return deferred_.emplace_back(newLabel(), std::move(body)).first;
}

void X86Writer::finish() {
  bind(leaving_at_rax_);
  if (!is_pure_) mov(pc_field(), x86::rax);
  bind(leaving_);
  leave();
  for (const auto& [label, body] : deferred_) {
    bind(label);
    body();
  }
}

}  // namespace fpcc::translator
