// The call boundary: one guest's memory and registers, and the code that makes `Pre` of
// policy/logic/theorem.logic true of them before each call. It takes a plain Module, with or
// without a proof, because the only engine that it runs itself is the checking stepper.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

#include "consumer/boundary/evaluator.hpp"
#include "consumer/boundary/prepared_entry.hpp"
#include "machine/stepper.hpp"

namespace fpcc {

// Code proved under such a policy may reach unmapped memory, so only the stepper can run it.
inline bool grants_anywhere(const Policy& policy) {
  return grants(policy.reads | policy.writes, Region::anywhere);
}

class Boundary {
 public:
  // The module and the policy must outlive this. Throws Error for a module that the loader would
  // find invalid, and for impossible limits.
  Boundary(const Module& module, const Policy& policy, const Limits& limits);

  // Throws Failure::refused if no call of this entry point could meet `Pre`.
  [[nodiscard]] PreparedEntry prepare(std::size_t entry) const { return {module_, entry, limits_}; }

  // Buffers lie in the argument area, which only grows, and never moves in the host.
  void extend_arguments(std::uint64_t size);
  [[nodiscard]] std::span<std::uint8_t> argument_area() const { return area_; }

  // Makes `Pre` true, given one argument for each parameter that takes one. Otherwise it changes
  // nothing, and throws: Failure::unusable for the wrong kinds of argument, else Failure::refused.
  void enter(const PreparedEntry& entry, std::span<const Argument> arguments);

  // Leaves the machine as enter() would, or returns false and leaves the decision to enter(). It
  // keeps no record of the call, so call(), permissions() and returned() do not describe it.
  template <std::size_t Extent>
  bool try_enter(const PreparedEntry& entry, std::span<const Argument, Extent> arguments);

  // The guest's address of a buffer; 0 unless it lies in the argument area and is not too large.
  [[nodiscard]] Word address_in_place(const Argument& buffer) const {
    if (!contains(buffer) || buffer.size > max_buffer_bytes) return 0;
    return static_cast<Word>(arguments_start + offset_of(buffer));
  }

  // So many bytes at the start of the argument area hold no buffer that is too large.
  [[nodiscard]] std::uint64_t room_for_one_buffer() const {
    return std::min<std::uint64_t>(area_.size(), max_buffer_bytes);
  }

  // Of the call last made by enter(): its arguments, and the sets and the `post` of `world_of`.
  [[nodiscard]] const Evaluator& call() const;
  [[nodiscard]] Permissions permissions() const;
  [[nodiscard]] Truth returned() const;

  // Runs the call that enter() made on the checking stepper, and leaves it.
  Outcome run_checked(HostHook* host, std::uint64_t fuel, const StepObserver& observer = {});

  // A call that does not return may leave the data in any state, so this resets it.
  void leave(const Outcome& outcome);
  void reset();  // everything but the argument area

  // For certified code, a stuck machine is a fault in fpcc: this throws Failure::internal.
  void expect_not_stuck(const Outcome& outcome) const;

  // The value of a result's register as its declared type, which nothing need have proved.
  [[nodiscard]] Value structured_result(const Parameter& result) const;

  [[nodiscard]] const Module& module() const { return module_; }
  [[nodiscard]] const Policy& policy() const { return policy_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] Word heap_start() const { return heap_start_; }
  [[nodiscard]] MachineState& state() { return state_; }
  [[nodiscard]] GuestMemory& memory() { return memory_; }
  [[nodiscard]] const MachineState& state() const { return state_; }
  [[nodiscard]] const GuestMemory& memory() const { return memory_; }

 private:
  static constexpr std::uint64_t max_buffer_bytes = 0x7fffffff;

  void load_data();
  Word buffer_address(const Parameter& parameter, const Argument& argument) const;

  // In the argument area. It is too large for a buffer that begins before the area.
  [[nodiscard]] std::uint64_t offset_of(const Argument& buffer) const {
    return reinterpret_cast<std::uintptr_t>(buffer.bytes) -
           reinterpret_cast<std::uintptr_t>(area_.data());
  }
  [[nodiscard]] bool contains(const Argument& buffer) const {
    return offset_of(buffer) <= area_.size() && buffer.size <= area_.size() - offset_of(buffer);
  }

  void set_reserved(Registers& registers, Word heap_limit) const {
    registers[return_register] = exit_address;
    registers[allocation_register] = heap_limit;
    registers[stack_register] = stack_top_;
  }

  MachineState state_;
  GuestMemory memory_;
  std::span<std::uint8_t> area_;
  Word stack_top_ = 0;
  Word heap_start_ = 0;
  const Module& module_;
  const Policy& policy_;
  Limits limits_;
  std::optional<Evaluator> call_;
};

// Inlined with a fixed number of arguments, the loops unroll and the tests of kind disappear.
template <std::size_t Extent>
[[gnu::always_inline]] inline bool Boundary::try_enter(
    const PreparedEntry& entry, std::span<const Argument, Extent> arguments) {
  const std::size_t count = arguments.size();
  if (count > PlainSignature::max_parameters) return false;
  std::uint32_t kinds = PlainSignature::no_arguments;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i)
    kinds = PlainSignature::followed_by(kinds, arguments[i].kind);
  if (kinds != entry.plain.kinds) return false;

  Registers& registers = state_.registers;
  const auto& slots = entry.plain.slots;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i) {
    if (arguments[i].kind != Argument::Kind::number) continue;
    const auto number = static_cast<std::uint64_t>(arguments[i].number);
    if (number - slots[i].low > slots[i].width) return false;
    registers[slots[i].reg] = static_cast<Word>(number);
  }

  std::array<RangeSet::Range, PlainSignature::max_parameters> placed{};
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i) {
    if (arguments[i].kind != Argument::Kind::buffer) continue;
    const PlainSignature::Slot& slot = slots[i];
    const std::uint64_t size = slot.least + slot.scale * registers[slot.length_reg];
    const std::uint64_t offset = offset_of(arguments[i]);
    if (!contains(arguments[i]) || size > arguments[i].size || size > max_buffer_bytes)
      return false;
    if (!arguments[i].is_writable && slot.is_writable) return false;
    placed[i] = {offset, offset + size};
#pragma GCC unroll 8
    for (std::size_t k = 0; k < i; ++k) {
      if (arguments[k].kind == Argument::Kind::buffer && placed[k].low < placed[i].high &&
          placed[i].low < placed[k].high && (slot.is_writable || slots[k].is_writable))
        return false;
    }
    registers[slot.reg] = static_cast<Word>(arguments_start + offset);
  }
  set_reserved(registers, heap_start_);
  state_.pc = entry.address;
  return true;
}

}  // namespace fpcc
