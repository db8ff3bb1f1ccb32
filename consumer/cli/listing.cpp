// The two spellings of each event of a replay, side by side.
#include "consumer/cli/listing.hpp"

#include "consumer/cli/output.hpp"
#include "consumer/io/text.hpp"
#include "consumer/sandbox/json.hpp"

namespace fpcc::cli {
namespace {

void add_to_list(std::string& list, const std::string& item) {
  list += (list.empty() ? "" : ", ") + item;
}

std::string member(const std::string& name, const std::string& json) {
  return ",\"" + name + "\":" + json;
}

std::string member(const std::string& name, std::integral auto number) {
  return member(name, std::to_string(number));
}

std::string change(const std::string& place, Word before, Word after) {
  return "{" + place + member("before", before) + member("after", after) + "}";
}

}  // namespace

std::string answer_text(const AnswerRecord& record) {
  return record.answer ? "answers " + std::to_string(*record.answer) : "stops the call";
}

std::string effect_text(const StepRecord& step) {
  const auto values = [](const auto& made) {
    return ": " + hexadecimal(made.before) + " -> " + hexadecimal(made.after);
  };
  if (const auto& made = step.memory_change)
    return counted(made->width, "byte") + " at " + hexadecimal(made->address) + values(*made);
  if (const auto& made = step.register_change)
    return "r" + std::to_string(made->index) + values(*made);
  return "";
}

// A forged record can have more results than the signature.
std::string results_text(const Signature& signature, const OutcomeRecord& record) {
  std::string results;
  for (std::size_t i = 0; i < record.results.size(); ++i) {
    const Word word = record.results[i];
    const bool is_scalar =
        i < signature.results.size() && signature.results[i].kind == Parameter::scalar;
    add_to_list(results, std::to_string(
                             is_scalar ? ScalarRange(signature.results[i]).number_in(word) : word));
  }
  return results;
}

void Listing::emit(const std::string& kind, const std::string& members, const std::string& line) {
  if (!as_json_) return print_line(line);
  print(std::exchange(is_first_, false) ? "\n" : ",\n");
  print(R"({"kind":")" + kind + "\"" + member("call", call_) + members + "}");
}

void Listing::entered(std::uint64_t call, const Signature& signature, const CallRecord& record) {
  call_ = call;
  if (!is_listed()) return;
  std::string arguments;
  auto argument = record.arguments.begin();
  for (const Parameter& parameter : signature.parameters) {
    if (!takes_argument(parameter)) continue;
    switch (argument->kind) {
      case Argument::Kind::number: add_to_list(arguments, std::to_string(argument->number)); break;
      case Argument::Kind::buffer:
        add_to_list(arguments, buffer_to_json(argument->bytes, parameter));
        break;
      case Argument::Kind::structured: add_to_list(arguments, to_json(argument->value)); break;
    }
    ++argument;
  }
  emit("call",
       member("entry", json_string(signature.name)) + member("arguments", "[" + arguments + "]"),
       "call " + std::to_string(call) + ": " + signature.name + "(" + arguments + ")");
}

void Listing::answered(const HostCall& call, const AnswerRecord& record) {
  if (!is_listed()) return;
  const Signature& signature = call.signature();
  std::string arguments;  // writable buffers as the host left them
  for (std::size_t i = 0; i < signature.parameters.size(); ++i) {
    const Parameter& parameter = signature.parameters[i];
    add_to_list(arguments, parameter.kind == Parameter::buffer
                               ? buffer_to_json(as_text(call.bytes(i)), parameter)
                               : std::to_string(call.number(i)));
  }
  const std::string answer = record.answer ? std::to_string(*record.answer) : "null";
  emit("answer",
       member("function", json_string(signature.name)) +
           member("arguments", "[" + arguments + "]") + member("answer", answer),
       "  host " + signature.name + "(" + arguments + ") " + answer_text(record));
}

void Listing::stepped(const StepRecord& step) {
  const std::string instruction = disassemble(step.word, step.pc);
  std::string members = member("step", ++step_) + member("pc", step.pc) +
                        member("instruction", json_string(instruction));
  const std::string effect = effect_text(step);
  if (const auto& made = step.register_change) {
    members += member(
        "register", change("\"index\":" + std::to_string(made->index), made->before, made->after));
  }
  if (const auto& made = step.memory_change) {
    const std::string place =
        "\"address\":" + std::to_string(made->address) + member("width", made->width);
    members += member("memory", change(place, made->before, made->after));
  }
  constexpr std::size_t effect_column = 52;
  std::string line = "  " + std::to_string(step_) + "  " +
                     hexadecimal(static_cast<std::uint64_t>(step.pc)) + "  " + instruction;
  if (!effect.empty()) line.resize(std::max(effect_column, line.size() + 2), ' ');
  emit("step", members, line + effect);
}

void Listing::confirmed(const Signature& signature, const OutcomeRecord& record) {
  if (!is_listed()) return;
  const std::string results = results_text(signature, record);
  const std::string status(ending_name(record.outcome.ending));
  emit("outcome",
       member("status", json_string(status)) + member("results", "[" + results + "]") +
           member("steps", record.outcome.steps),
       "  " + status + (results.empty() ? "" : " " + results) + " after " +
           counted(record.outcome.steps, "step"));
}

}  // namespace fpcc::cli
