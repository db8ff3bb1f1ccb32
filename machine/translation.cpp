// Makes a translation, and alternates between its native code and the stepper.
#include "machine/translation.hpp"

#include <stdexcept>

#include "machine/translator/native_code.hpp"

namespace fpcc {
namespace {

constexpr std::uint64_t end_of_code = std::uint64_t{4} << 32;

// For the steps that native code leaves to the stepper. The proof has settled the rest.
Permissions code_permissions(std::span<const CodeSegment> segments) {
  Permissions permissions;
  permissions.readable.add(0, end_of_addresses);
  permissions.writable.add(0, end_of_addresses);
  for (const CodeSegment& segment : segments) {
    const std::uint64_t low = std::uint64_t{4} * segment.base;
    const std::uint64_t high = low + 4 * segment.words.size();
    if (high > end_of_code || permissions.executable.overlaps(low, high)) {
      throw std::invalid_argument("code segments overlap, or pass the last word address");
    }
    permissions.executable.add(low, high);
    permissions.writable.remove(low, high);
  }
  const std::uint64_t exit_byte = std::uint64_t{4} * exit_address;
  if (permissions.executable.overlaps(exit_byte, exit_byte + 4)) {
    throw std::invalid_argument("a code segment contains the exit address");
  }
  return permissions;
}

}  // namespace

Translation::Translation(std::span<const CodeSegment> segments,
                         [[maybe_unused]] std::span<const Word> entries)
    : permissions_(code_permissions(segments)) {
#ifdef FPCC_TRANSLATE_TO_X86
  std::size_t instructions = 0;
  for (const CodeSegment& segment : segments) instructions += segment.words.size();
  if (instructions == 0 || instructions > max_native_instructions) return;
  pages_ = install(translate_to_x86(translator::make_listing(segments), entries));
  native_ = reinterpret_cast<NativeFunction>(pages_.get());
#endif
}

Outcome Translation::run_mixed(MachineState& state, GuestMemory& memory, HostHook* host,
                               std::uint64_t fuel, std::uint64_t steps) const {
  while (state.pc != exit_address) {
    const std::uint64_t allowed = std::min(fuel - steps, is_native() ? 1 : fuel);
    const Outcome outcome = run_stepper(state, memory, permissions_, host, allowed);
    steps += outcome.steps;
    if (outcome.ending != Ending::out_of_fuel || steps == fuel) {
      return {outcome.ending, outcome.code, steps};
    }
    steps += run_native(state, memory, fuel - steps);
  }
  return {Ending::returned, 0, steps};
}

}  // namespace fpcc
