// What the x86-64 back end's files share: where guest registers live, and the way out.
//
// Native code does only the ordinary case of each instruction. For anything else (a stop, a HOST,
// too little fuel, an address outside the code) it leaves with the state as it was before that
// instruction, and the stepper executes it.
#pragma once

#include <asmjit/x86.h>

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "machine/translator/native_code.hpp"
#include "machine/translator/register_plan.hpp"

namespace fpcc::translator {

namespace x86 = asmjit::x86;

// rax and rcx are scratch: they carry nothing from one guest instruction to the next.
constexpr x86::Gpq state_pointer = x86::rdi;
constexpr x86::Gpq memory_origin = x86::rsi;
constexpr x86::Gpq fuel_register = x86::r11;

// A guest address, and the credit with which native code is there (see fuel_plan.hpp).
struct Position {
  std::int64_t pc;
  std::int32_t credit;
};

class X86Writer : public x86::Assembler {
 public:
  // A PureFunction gives its registers. It has no MachineState, and gives up where others leave.
  X86Writer(asmjit::CodeHolder& holder, const Listing& listing, PureForm pure);
  [[nodiscard]] bool is_pure() const { return is_pure_; }

  // A PureFunction reports no steps, so with no loop the test at its entry is all that it needs.
  [[nodiscard]] bool counts_steps() const { return counts_steps_; }

  // A 32-bit register or a field of the MachineState. Every write to such a register is 32 bits
  // wide, so its upper half is zero and no address formed from it leaves the reservation.
  [[nodiscard]] const asmjit::Operand& home(std::uint8_t guest) const { return homes_[guest]; }
  [[nodiscard]] const std::optional<x86::Gpq>& pointer(std::uint8_t guest) const {
    return pointers_[guest];
  }
  // Must follow every change to a guest register.
  void update_pointer(std::uint8_t guest);

  // Operands are 32 bits wide. These emit nothing that changes the flags.
  void copy(const asmjit::Operand& to, const asmjit::Operand& from);
  x86::Gpd in_register(const asmjit::Operand& value, const x86::Gpd& scratch);
  // Either may be in memory. Uses ecx.
  void compare(const asmjit::Operand& left, const asmjit::Operand& right);

  // Changes the fuel register to suit another credit.
  void adjust_fuel(std::int32_t from, std::int32_t to);

  void enter();
  // Returns to the host. The state's pc must be set, and the credit be zero.
  void leave();
  void leave_at(Position position);
  void return_result();  // of a PureFunction
  // A label for `leave_at`, out of line, after `undo` if that is given.
  asmjit::Label exit_to(Position position, std::function<void()> undo = {});
  // A label for code that `finish` will emit.
  asmjit::Label out_of_line(std::function<void()> body);
  void finish();

  // The shared copy of `leave`.
  [[nodiscard]] const asmjit::Label& leaving() const { return leaving_; }
  static x86::Mem pc_field();

 private:
  void enter_burst();
  void restore_and_return();

  bool is_pure_;
  bool is_burst_;
  bool counts_steps_;
  std::vector<Resident> residents_;
  std::array<asmjit::Operand, register_count> homes_;
  std::array<std::optional<x86::Gpq>, register_count> pointers_;
  std::vector<std::pair<asmjit::Label, std::function<void()>>> deferred_;
  asmjit::Label leaving_;
  asmjit::Label leaving_at_rax_;
  asmjit::Label next_packet_;
};

// A word as the immediate of a 32-bit instruction.
inline asmjit::Imm word_immediate(std::int64_t value) { return {static_cast<std::int32_t>(value)}; }

void write_compute(X86Writer& out, const Instruction& instruction, Position position);
void write_load(X86Writer& out, const Instruction& instruction);
void write_store(X86Writer& out, const Instruction& instruction);

}  // namespace fpcc::translator
