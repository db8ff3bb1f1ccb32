// `fpcc run`: one call, with arguments and results as JSON.
#include <algorithm>
#include <deque>

#include "consumer/cli/console.hpp"
#include "consumer/cli/loading.hpp"
#include "consumer/cli/output.hpp"
#include "consumer/cli/wide_numbers.hpp"
#include "consumer/io/exit_code.hpp"
#include "consumer/io/text.hpp"
#include "consumer/sandbox/json.hpp"

namespace fpcc::cli {
namespace {

constexpr std::size_t max_buffer_file_bytes = 0x7fffffff;

using Members = std::vector<std::pair<std::string, std::string>>;  // names, and values as JSON

class Arguments {
 public:
  Arguments(Sandbox& sandbox, const Signature& signature, const std::vector<std::string>& given)
      : sandbox_(sandbox) {
    const std::vector<std::string> words = with_halves(signature.parameters, given);
    check_argument_count(signature, words.size());
    for (const Parameter& parameter : signature.parameters) {
      if (!takes_argument(parameter)) continue;
      try {
        list_.push_back(read(parameter, words[list_.size()]));
      } catch (const Error& error) {
        throw Error(error.failure, "argument " + parameter.name + ": " + error.what());
      }
    }
  }

  [[nodiscard]] std::span<const Argument> list() const { return list_; }

  [[nodiscard]] Members writable_buffers() const {
    Members members;
    for (const auto& [parameter, bytes] : writable_)
      members.emplace_back(parameter->name, buffer_to_json(as_text(bytes), *parameter));
    return members;
  }

 private:
  Argument read(const Parameter& parameter, const std::string& word) {
    const bool is_file = word.starts_with('@');
    if (parameter.kind == Parameter::buffer)
      return buffer(parameter, is_file ? read_file(word.substr(1), max_buffer_file_bytes)
                                       : buffer_from_json(word, parameter));
    const std::string json = is_file ? read_text_file(word.substr(1)) : word;
    if (parameter.kind == Parameter::scalar) return integer_from_json(json);
    return values_.emplace_back(value_from_json(json));
  }

  Argument buffer(const Parameter& parameter, const std::string& bytes) {
    if (bytes.size() % parameter.size != 0)
      throw Error(Failure::unusable, "the file has " + counted(bytes.size(), "byte") +
                                         ", which is not a whole number of " +
                                         std::to_string(parameter.size) + "-byte elements");
    const auto placed = sandbox_.allocate(bytes.size());
    bytes.copy(reinterpret_cast<char*>(placed.data()), placed.size());
    if (parameter.is_writable) writable_.emplace_back(&parameter, placed);
    return placed;
  }

  Sandbox& sandbox_;
  std::vector<Argument> list_;
  std::deque<Value> values_;
  std::vector<std::pair<const Parameter*, std::span<std::uint8_t>>> writable_;
};

struct Report {
  std::string status = "refused";
  std::string message;  // why the call did not return
  Members results;
  Members buffers;
  std::uint64_t steps = 0;
  std::optional<std::string> output;
};

std::string json_object(const Members& members) {
  std::string text;
  for (const auto& [name, json] : members)
    text.append(text.empty() ? "" : ",").append(json_string(name)).append(":").append(json);
  return "{" + text + "}";
}

void print_json(const Report& report) {
  Members members{{"status", json_string(report.status)},
                  {"result", report.results.empty() ? "null" : report.results[0].second},
                  {"buffers", json_object(report.buffers)},
                  {"steps", std::to_string(report.steps)}};
  if (report.results.size() > 1) members.emplace_back("results", json_object(report.results));
  if (report.output) members.emplace_back("output", json_string(*report.output));
  if (!report.message.empty()) members.emplace_back("message", json_string(report.message));
  print(json_object(members) + "\n");
}

void print_plain(const Report& report) {
  if (!report.message.empty()) return;
  if (report.results.size() == 1 && report.buffers.empty())
    return print(report.results[0].second + "\n");
  for (const Members* members : {&report.results, &report.buffers})
    for (const auto& [name, json] : *members) print(printable(name) + " = " + json + "\n");
}

void call(Sandbox& sandbox, const SandboxOptions& options, const std::vector<std::string>& words,
          Report& report) {
  const Function& function = sandbox.function(options.entry);
  const Arguments arguments(sandbox, function.signature(), words);
  start_trace(sandbox, options, false);
  const Result result = function.call(arguments.list());
  finish_trace(sandbox, options);
  report.steps = result.steps;
  report.buffers = arguments.writable_buffers();
  report.status = ending_name(result.ending);
  if (!result.returned()) {
    report.message = function.signature().name + " " + sandbox.describe(result);
    return;
  }
  log_detail(sandbox.describe(result));
  report.status = "unreadable";  // if reading a result is refused
  Members results;
  const std::span<const Parameter> declared = function.signature().results;
  for (std::size_t i = 0; i < declared.size(); ++i) {
    if (const std::string name = wide_name(declared.subspan(i)); !name.empty()) {
      results.emplace_back(name,
                           joined_halves(sandbox.number_result(i), sandbox.number_result(i + 1),
                                         declared[i + 1].is_signed));
      ++i;
    } else {
      results.emplace_back(declared[i].name, declared[i].kind == Parameter::structured
                                                 ? to_json(sandbox.structured_result(i))
                                                 : std::to_string(sandbox.number_result(i)));
    }
  }
  report.results = std::move(results);
  report.status = ending_name(result.ending);
}

}  // namespace

int run(const BinaryOptions& binary, const SandboxOptions& options,
        const std::vector<std::string>& arguments, bool as_json) {
  const Executable executable = load(binary, "sandbox", options.engine);
  const Module& module = executable.module();
  Report report;
  if (as_json && std::ranges::count(module.imports, "write_bytes", &Signature::name) > 0)
    report.output.emplace();
  Sandbox sandbox(executable, options.limits,
                  console_functions(module, report.output ? &*report.output : nullptr));
  try {
    call(sandbox, options, arguments, report);
  } catch (const Error& error) {
    if (error.failure != Failure::refused) throw;
    report.message = error.what();
  }
  as_json ? print_json(report) : print_plain(report);
  if (report.message.empty()) return exit_done;
  flush_output();
  log_error(report.message);
  return exit_stopped;
}

}  // namespace fpcc::cli
