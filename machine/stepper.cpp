// The reference stepper. It keeps nothing between steps: each one fetches, decodes and checks anew.
#include "machine/stepper.hpp"

#include <algorithm>

namespace fpcc {
namespace {

// A step is a call with one unit of fuel, so this is how it ends when the machine can go on.
constexpr Ending goes_on = Ending::out_of_fuel;

// A range cannot hold the last address, -1, so -2 stands for it.
bool permits_negative(const RangeSet& permitted, std::int64_t low, std::int64_t high) {
  const auto first = std::min(static_cast<std::uint64_t>(low), end_of_addresses - 1);
  if (high < 0) return permitted.covers(first, static_cast<std::uint64_t>(high));
  return permitted.covers(first, end_of_addresses) &&
         permitted.covers(0, static_cast<std::uint64_t>(high));
}

bool permits(const RangeSet& permitted, std::int64_t address, unsigned width) {
  if (address < 0) return permits_negative(permitted, address, address + width);
  const auto low = static_cast<std::uint64_t>(address);
  return permitted.covers(low, low + width);
}

class Stepper {
 public:
  Stepper(MachineState& state, GuestMemory& memory, const Permissions& permissions, HostHook* host)
      : state_(state), memory_(memory), permissions_(permissions), host_(host) {}

  Ending step() {
    record_.pc = state_.pc;
    record_.register_change.reset();
    record_.memory_change.reset();
    const bool in_reach =
        static_cast<std::uint64_t>(state_.pc) < GuestMemory::reach_above / sizeof(Word);
    if (!in_reach ||
        check(permissions_.executable, 4 * state_.pc, 4, Ending::not_executable) != goes_on) {
      return Ending::not_executable;
    }
    record_.word = memory_.read(static_cast<std::uint64_t>(4 * state_.pc), 4);
    next_ = state_.pc + 1;
    const Ending result = execute(decode(record_.word));
    if (result == goes_on) state_.pc = next_;
    return result;
  }

  [[nodiscard]] const StepRecord& record() const { return record_; }
  [[nodiscard]] Word code() const { return code_; }

 private:
  Ending execute(const Instruction& instruction) {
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
        return goes_on;
      case Form::constant: set(instruction.a, instruction.number); return goes_on;
      case Form::address: set(instruction.a, target); return goes_on;
      case Form::call: set(instruction.a, state_.pc + 1); [[fallthrough]];
      case Form::jump: next_ = target; return goes_on;
      case Form::call_register: set(instruction.a, state_.pc + 1); [[fallthrough]];
      case Form::jump_register: next_ = b; return goes_on;
      case Form::numbered: {
        const auto number = static_cast<Word>(instruction.number);
        const Ending result = instruction.opcode == Opcode::trap ? Ending::trap : call_host(number);
        if (result != goes_on) code_ = number;
        return result;
      }
      case Form::illegal: break;
    }
    return Ending::illegal_instruction;
  }

  Ending compute(const Instruction& instruction, const Operation& row) {
    const Word right = instruction.immediate ? static_cast<Word>(instruction.number)
                                             : state_.registers[instruction.c];
    const Computed computed = row.meaning(state_.registers[instruction.b], right);
    if (computed.fault == Fault::overflow) return Ending::overflow;
    if (computed.fault == Fault::division_by_zero) return Ending::division_by_zero;
    set(instruction.a, computed.value);
    return goes_on;
  }

  Ending load(const Instruction& instruction, const Operation& row) {
    const std::int64_t address = effective_address(instruction, state_.registers);
    const Ending checked = check(permissions_.readable, address, row.width, Ending::not_readable);
    if (checked != goes_on) return checked;
    const std::int64_t value = memory_.read(static_cast<std::uint64_t>(address), row.width);
    const std::int64_t half = std::int64_t{1} << (8 * row.width - 1);
    set(instruction.a, row.is_signed && value >= half ? value - 2 * half : value);
    return goes_on;
  }

  Ending store(const Instruction& instruction, const Operation& row) {
    const std::int64_t address = effective_address(instruction, state_.registers);
    const Ending checked = check(permissions_.writable, address, row.width, Ending::not_writable);
    if (checked != goes_on) return checked;
    const auto at = static_cast<std::uint64_t>(address);
    const Word before = memory_.read(at, row.width);
    memory_.write(at, row.width, state_.registers[instruction.a]);
    record_.memory_change = {at, row.width, before, memory_.read(at, row.width)};
    return goes_on;
  }

  Ending call_host(Word index) {
    const HostReply reply = host_ ? host_->call(index, state_.registers, memory_) : HostReply{};
    if (reply.kind == HostReply::Kind::refuse) return Ending::host_refused;
    if (reply.kind == HostReply::Kind::stop) return Ending::host_stop;
    set(0, reply.value);
    return goes_on;
  }

  [[nodiscard]] Ending check(const RangeSet& permitted, std::int64_t address, unsigned width,
                             Ending forbidden) const {
    if (!permits(permitted, address, width)) return forbidden;
    if (!permits(memory_.mapped(), address, width)) return Ending::unmapped;
    return goes_on;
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

[[gnu::flatten]] Outcome run_stepper(MachineState& state, GuestMemory& memory,
                                     const Permissions& permissions, HostHook* host,
                                     std::uint64_t fuel, const StepObserver& observer) {
  Stepper stepper(state, memory, permissions, host);
  std::uint64_t steps = 0;
  while (state.pc != exit_address) {
    if (steps == fuel) return {Ending::out_of_fuel, 0, steps};
    const Ending result = stepper.step();
    if (is_stuck(result)) return {result, stepper.code(), steps};
    ++steps;
    if (observer) observer(stepper.record());
    if (result != goes_on) return {result, stepper.code(), steps};
  }
  return {Ending::returned, 0, steps};
}

}  // namespace fpcc
