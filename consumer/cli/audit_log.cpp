#include "consumer/cli/audit_log.hpp"

#include <algorithm>

#include "consumer/cli/listing.hpp"
#include "consumer/page/parts.hpp"
#include "consumer/sandbox/json.hpp"

namespace fpcc::cli {
namespace {

constexpr std::size_t most_stops = 500;  // of those far from both ends of the trace
constexpr std::size_t most_elements = 64;
constexpr std::size_t longest_text = 200;

// Bytes that are all plain text are shown as the JSON string that `fpcc run` would take.
std::string buffer_text(std::string_view bytes, const Parameter& buffer) {
  const auto is_plain = [](char c) { return (c >= ' ' && c <= '~') || c == '\n' || c == '\t'; };
  const std::string_view start = bytes.substr(0, longest_text);
  const bool is_text = buffer.size == 1 && !start.empty() && std::ranges::all_of(start, is_plain);
  const std::string_view shown = is_text ? start : bytes.substr(0, most_elements * buffer.size);
  std::string text = is_text ? json_string(shown) : buffer_to_json(shown, buffer);
  if (shown.size() == bytes.size()) return text;
  return text + "… (" + std::to_string(bytes.size() / buffer.size) + " in all)";
}

void add_argument(std::string& list, const Parameter& parameter, const std::string& value) {
  list += (list.empty() ? "" : ", ") + parameter.name + " = " + value;
}

LoggedOutcome logged(const Signature& signature, const OutcomeRecord& record) {
  return {record, page::shortened(results_text(signature, record), longest_text)};
}

}  // namespace

void AuditLog::began(const BeginRecord& record) {
  if (++sessions == 1) policy_name = record.policy_name;
}

void AuditLog::entered(std::uint64_t, const Signature& signature, const CallRecord& record) {
  std::string arguments;
  auto argument = record.arguments.begin();
  for (const Parameter& parameter : signature.parameters) {
    if (!takes_argument(parameter)) continue;
    add_argument(arguments, parameter,
                 argument->kind == Argument::Kind::number ? std::to_string(argument->number)
                 : argument->kind == Argument::Kind::buffer
                     ? buffer_text(argument->bytes, parameter)
                     : page::shortened(to_json(argument->value), longest_text));
    ++argument;
  }
  calls.add({signature.name + "(" + arguments + ")", sessions}, [&](const auto& old) {
    const bool has_stopped =
        old.item.outcome && old.item.outcome->record.outcome.ending != Ending::returned;
    return old.number == stepped_call || (has_stopped && stops_kept_++ < most_stops);
  });
}

void AuditLog::answered(const HostCall& call, const AnswerRecord& record) {
  const Signature& signature = call.signature();
  std::string arguments;  // writable buffers as the host left them
  for (std::size_t i = 0; i < signature.parameters.size(); ++i) {
    const Parameter& parameter = signature.parameters[i];
    add_argument(arguments, parameter,
                 parameter.kind == Parameter::buffer
                     ? buffer_text(as_text(call.bytes(i)), parameter)
                     : std::to_string(call.number(i)));
  }
  ++by_host_function[signature.name];
  calls.last().answers.add(signature.name + "(" + arguments + ") " + answer_text(record));
}

void AuditLog::confirmed(const Signature& signature, const OutcomeRecord& record) {
  calls.last().outcome = logged(signature, record);
  Tally& tally = by_entry[{signature.name, record.outcome.ending}];
  ++tally.calls;
  tally.steps += record.outcome.steps;
}

void AuditLog::differed(const Signature& signature, const OutcomeRecord& recorded,
                        const OutcomeRecord& replayed) {
  difference = {logged(signature, recorded), logged(signature, replayed)};
}

}  // namespace fpcc::cli
