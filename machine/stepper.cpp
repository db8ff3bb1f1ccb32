// The reference stepper. It keeps nothing between steps: each one fetches, decodes and checks anew.
#include "machine/stepper.hpp"

#include <algorithm>

namespace fpcc {
namespace {

// Nothing when the machine goes on.
using Result = std::optional<Ending>;

bool permits(const RangeSet& permitted, std::int64_t address, unsigned width) {
  const auto low = static_cast<std::uint64_t>(address);
  if (address >= 0) return permitted.covers(low, low + width);
  // A range cannot hold the last address, -1, so -2 stands for it.
  const std::int64_t high = address + width;
  return permitted.covers(std::min(low, end_of_addresses - 1),
                          high < 0 ? low + width : end_of_addresses) &&
         (high <= 0 || permitted.covers(0, static_cast<std::uint64_t>(high)));
}

class Stepper {
 public:
  Stepper(MachineState& state, GuestMemory& memory, const Permissions& permissions, HostHook* host)
      : state_(state), memory_(memory), permissions_(permissions), host_(host) {}

  Result step() {
    record_ = {.pc = state_.pc, .word = 0, .register_change = {}, .memory_change = {}};
    const bool in_reach =
        static_cast<std::uint64_t>(state_.pc) < GuestMemory::reach_above / sizeof(Word);
    if (!in_reach || check(permissions_.executable, 4 * state_.pc, 4, Ending::not_executable)) {
      return Ending::not_executable;
    }
    record_.word = memory_.read(static_cast<std::uint64_t>(4 * state_.pc), 4);
    next_ = state_.pc + 1;
    const Result result = execute(decode(record_.word));
    if (!result) state_.pc = next_;
    return result;
  }

  [[nodiscard]] const StepRecord& record() const { return record_; }
  [[nodiscard]] Word code() const { return code_; }

 private:
  Result execute(const Instruction& instruction) {
    const Operation& row = operation(instruction.opcode);
    const Word a = state_.registers[instruction.a];
    const Word b = state_.registers[instruction.b];
    const std::int64_t target = state_.pc + instruction.number;
    switch (row.form) {
      case Form::compute: return compute(instruction, row);
      case Form::load: return load(instruction, row);
      case Form::store: return store(instruction, row);
      case Form::branch:
        if (row.meaning(a, instruction.immediate ? instruction.b : b).value != 0) next_ = target;
        return {};
      case Form::constant: set(instruction.a, instruction.number); return {};
      case Form::address: set(instruction.a, target); return {};
      case Form::call: set(instruction.a, state_.pc + 1); [[fallthrough]];
      case Form::jump: next_ = target; return {};
      case Form::call_register: set(instruction.a, state_.pc + 1); [[fallthrough]];
      case Form::jump_register: next_ = b; return {};
      case Form::numbered: {
        const auto number = static_cast<Word>(instruction.number);
        const Result result = instruction.opcode == Opcode::trap ? Ending::trap : call_host(number);
        if (result) code_ = number;
        return result;
      }
      case Form::illegal: break;
    }
    return Ending::illegal_instruction;
  }

  Result compute(const Instruction& instruction, const Operation& row) {
    const Word right = instruction.immediate ? static_cast<Word>(instruction.number)
                                             : state_.registers[instruction.c];
    const Computed computed = row.meaning(state_.registers[instruction.b], right);
    if (computed.fault == Fault::overflow) return Ending::overflow;
    if (computed.fault == Fault::division_by_zero) return Ending::division_by_zero;
    set(instruction.a, computed.value);
    return {};
  }

  Result load(const Instruction& instruction, const Operation& row) {
    const std::int64_t address = effective_address(instruction, state_.registers);
    if (Result failed = check(permissions_.readable, address, row.width, Ending::not_readable)) {
      return failed;
    }
    const std::int64_t value = memory_.read(static_cast<std::uint64_t>(address), row.width);
    const std::int64_t half = std::int64_t{1} << (8 * row.width - 1);
    set(instruction.a, row.is_signed && value >= half ? value - 2 * half : value);
    return {};
  }

  Result store(const Instruction& instruction, const Operation& row) {
    const std::int64_t address = effective_address(instruction, state_.registers);
    if (Result failed = check(permissions_.writable, address, row.width, Ending::not_writable)) {
      return failed;
    }
    const auto at = static_cast<std::uint64_t>(address);
    const Word before = memory_.read(at, row.width);
    memory_.write(at, row.width, state_.registers[instruction.a]);
    record_.memory_change = {at, row.width, before, memory_.read(at, row.width)};
    return {};
  }

  Result call_host(Word index) {
    const HostReply reply = host_ ? host_->call(index, state_.registers, memory_) : HostReply{};
    if (reply.kind == HostReply::Kind::refuse) return Ending::host_refused;
    if (reply.kind == HostReply::Kind::stop) return Ending::host_stop;
    set(0, reply.value);
    return {};
  }

  [[nodiscard]] Result check(const RangeSet& permitted, std::int64_t address, unsigned width,
                             Ending forbidden) const {
    if (!permits(permitted, address, width)) return forbidden;
    if (!permits(memory_.mapped(), address, width)) return Ending::unmapped;
    return {};
  }

  void set(Word index, std::int64_t value) {
    record_.register_change = {index, state_.registers[index], static_cast<Word>(value)};
    state_.registers[index] = static_cast<Word>(value);
  }

  MachineState& state_;
  GuestMemory& memory_;
  const Permissions& permissions_;
  HostHook* host_;
  std::int64_t next_ = 0;
  Word code_ = 0;
  StepRecord record_;
};

}  // namespace

std::int64_t effective_address(const Instruction& instruction, const Registers& registers) {
  const Operation& row = operation(instruction.opcode);
  const std::int64_t offset = instruction.immediate
                                  ? instruction.number
                                  : std::int64_t{row.scale} * registers[instruction.c];
  return row.unit * (registers[instruction.b] + offset);
}

Outcome run_stepper(MachineState& state, GuestMemory& memory, const Permissions& permissions,
                    HostHook* host, std::uint64_t fuel, const StepObserver& observer) {
  Stepper stepper(state, memory, permissions, host);
  std::uint64_t steps = 0;
  while (state.pc != exit_address) {
    if (steps == fuel) return {Ending::out_of_fuel, 0, steps};
    const Result result = stepper.step();
    if (result && is_stuck(*result)) return {*result, stepper.code(), steps};
    ++steps;
    if (observer) observer(stepper.record());
    if (result) return {*result, stepper.code(), steps};
  }
  return {Ending::returned, 0, steps};
}

}  // namespace fpcc
