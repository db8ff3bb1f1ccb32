#include "producer/report/diagnosis.hpp"

#include <algorithm>
#include <charconv>
#include <set>

#include "consumer/io/exit_code.hpp"
#include "consumer/io/text.hpp"
#include "consumer/sandbox/json.hpp"

namespace fpcc::report {
namespace {

// Removes ":NUMBER" from the front, if another colon follows it. Otherwise gives 0.
std::size_t take_number(std::string_view& rest) {
  if (!rest.starts_with(':')) return 0;
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(rest.begin() + 1, rest.end(), number);
  if (error != std::errc() || end == rest.end() || *end != ':') return 0;
  rest = {end, rest.end()};
  return number;
}

// Whether the message is "FILE:LINE: cause" or "FILE:LINE:COLUMN: cause", with a name this long.
bool take_place(Diagnosis& diagnosis, std::size_t name_size) {
  std::string_view rest = std::string_view(diagnosis.message).substr(name_size);
  const std::size_t line = take_number(rest);
  const std::size_t column = take_number(rest);
  if (line == 0 || !rest.starts_with(": ")) return false;
  diagnosis.file = diagnosis.message.substr(0, name_size);
  diagnosis.line = line;
  diagnosis.column = column;
  diagnosis.cause = rest.substr(2, rest.find('\n') - 2);
  return true;
}

// A name may itself hold colons and line ends, so the known ones are tried first.
void find_place(Diagnosis& diagnosis) {
  const std::vector<SourceText>& files = diagnosis.evidence.outline.files;
  for (std::size_t i = 0; i < files.size(); ++i) {
    for (const std::string& spelled : {files[i].name, printable(files[i].name)}) {
      if (!diagnosis.message.starts_with(spelled) || !take_place(diagnosis, spelled.size()))
        continue;
      diagnosis.file = files[i].name;
      diagnosis.evidence.place = {i, diagnosis.line};
      return;
    }
  }
  const std::string first_line = diagnosis.cause;
  for (std::size_t size = 1; size < first_line.size(); ++size)
    if (first_line[size] == ':' && take_place(diagnosis, size)) return;
}

std::string json_values(const std::vector<ShownValue>& values) {
  std::string members;
  std::set<std::string> names;
  for (const auto& [name, value] : values) {
    const bool is_json = !value.empty() && value.find_first_not_of("-0123456789[], ") == value.npos;
    if (names.insert(name).second)
      members += (members.empty() ? "" : ",") + json_string(name) + ":" +
                 (is_json ? value : json_string(value));
  }
  return "{" + members + "}";
}

std::string json_counterexample(const Evidence& evidence) {
  constexpr std::array<const char*, 4> kinds{"", "possible", "state", "run"};
  if (evidence.kind == Evidence::none) return "null";
  return R"({"kind":)" + json_string(kinds.at(evidence.kind)) + R"(,"function":)" +
         json_string(evidence.function) + R"(,"arguments":)" + json_values(evidence.arguments) +
         R"(,"calls":)" + std::to_string(evidence.calls) + R"(,"values":)" +
         json_values(evidence.values) + "}";
}

std::string json_path(const Evidence& evidence) {
  std::string steps;
  for (const PathStep& step : evidence.path)
    steps += std::string(steps.empty() ? "" : ",") + R"({"file":)" +
             json_string(evidence.outline.files.at(step.place.file).name) + R"(,"line":)" +
             std::to_string(step.place.line) + R"(,"values":)" + json_values(step.values) +
             R"(,"follows_gap":)" + (step.follows_gap ? "true}" : "false}");
  return "[" + steps + "]";
}

}  // namespace

Diagnosis diagnose(const Error& error, const std::vector<SourceText>& read) {
  Diagnosis diagnosis{error.failure, error.what()};
  diagnosis.cause = diagnosis.message.substr(0, diagnosis.message.find('\n'));
  if (const auto* refusal = dynamic_cast<const Refusal*>(&error))
    diagnosis.evidence = *refusal->evidence;
  else
    diagnosis.evidence.outline.files = read;
  find_place(diagnosis);
  return diagnosis;
}

std::string to_json(const Diagnosis& diagnosis) {
  const bool is_refused = exit_code(diagnosis.failure) == exit_verdict_no;
  const std::string place =
      R"({"file":)" + json_string(diagnosis.file) + R"(,"line":)" + std::to_string(diagnosis.line) +
      R"(,"column":)" + (diagnosis.column == 0 ? "null" : std::to_string(diagnosis.column)) + "}";
  std::string text = R"({"status":)" + json_string(is_refused ? "refused" : "error") +
                     R"(,"place":)" + (diagnosis.line == 0 ? "null" : place) + R"(,"cause":)" +
                     json_string(diagnosis.cause) + R"(,"message":)" +
                     json_string(diagnosis.message);
  if (is_refused)
    text += R"(,"counterexample":)" + json_counterexample(diagnosis.evidence) + R"(,"path":)" +
            json_path(diagnosis.evidence);
  return text + "}";
}

}  // namespace fpcc::report
