// Observes calls. Nothing here grows with the number of steps.
#include "consumer/trace/recording.hpp"

namespace fpcc {
namespace {

Digest hash_registers(const MachineState& state) {
  std::string bytes;
  const auto add = [&](std::uint64_t number, unsigned width) {
    for (unsigned i = 0; i < width; ++i) bytes += static_cast<char>(number >> 8 * i);
  };
  for (const Word word : state.registers) add(word, 4);
  add(static_cast<std::uint64_t>(state.pc), 8);
  return hash(bytes);
}

}  // namespace

CallRecord observe_call(const Boundary& boundary, const PreparedEntry& entry,
                        std::span<const Argument> arguments, std::uint64_t fuel) {
  const auto area = boundary.argument_area();
  CallRecord record{entry.index, fuel, area.size()};
  if (grants_anywhere(boundary.policy())) record.area = as_text(area);
  for (std::size_t i = 0; i < entry.signature->parameters.size(); ++i) {
    if (!takes_argument(entry.signature->parameters[i])) continue;
    const Argument& argument = arguments[record.arguments.size()];
    RecordedArgument recorded{argument.kind, argument.number};
    if (argument.kind == Argument::Kind::structured) recorded.value = *argument.value;
    if (argument.kind == Argument::Kind::buffer) {
      recorded.number = argument.bytes - area.data();
      recorded.bytes = as_text({argument.bytes, boundary.call().spans()[i].size()});
    }
    record.arguments.push_back(std::move(recorded));
  }
  return record;
}

AnswerRecord observe_answer(Word import, const HostCall& call, HostAnswer answer) {
  AnswerRecord record{import, answer};
  for (std::size_t i = 0; i < call.signature().parameters.size(); ++i)
    if (call.is_writable(i)) record.buffers.push_back(as_text(call.bytes(i)));
  return record;
}

OutcomeRecord observe_outcome(const Boundary& boundary, const Signature& signature,
                              const Outcome& outcome) {
  const Registers& registers = boundary.state().registers;
  const auto bytes = [&](std::uint64_t address, std::uint64_t size) {
    return as_text({boundary.memory().at(address), size});
  };
  std::vector<std::string_view> data;
  for (const Segment& segment : boundary.module().segments)
    if (segment.region == Region::data)
      data.push_back(bytes(4 * std::uint64_t{segment.base}, 4 * std::uint64_t{segment.size}));

  std::vector<std::string_view> buffers;
  for (const Span& span : boundary.call().spans())
    if (span.is_writable) buffers.push_back(bytes(span.address(), span.size()));
  if (grants_anywhere(boundary.policy())) buffers = {as_text(boundary.argument_area())};

  OutcomeRecord record{outcome};
  std::string_view heap;
  if (outcome.ending == Ending::returned) {
    const std::uint64_t start = boundary.heap_start();
    for (const Parameter& result : signature.results) {
      record.results.push_back(registers[result.reg]);
      if (result.kind == Parameter::structured && registers[allocation_register] > start)
        heap = bytes(4 * start, 4 * (registers[allocation_register] - start));
    }
  }
  record.digests = {hash_registers(boundary.state()), hash_joined(data), hash_joined(buffers),
                    hash(heap)};
  return record;
}

}  // namespace fpcc
