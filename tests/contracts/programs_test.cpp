// Each program certifies and gives the answer of its `// call:` line, and its twin is refused.
#include "consumer/sandbox/json.hpp"
#include "consumer/sandbox/sandbox.hpp"
#include "tests/contracts/sources.hpp"
#include "tests/kernel/verdicts.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

std::vector<std::string> split_arguments(const std::string& list) {
  std::vector<std::string> arguments(1);
  int depth = 0;
  for (const char c : list) {
    depth += c == '[' ? 1 : c == ']' ? -1 : 0;
    if (c == ',' && depth == 0)
      arguments.emplace_back();
    else if (c != ' ')
      arguments.back() += c;
  }
  return arguments;
}

// The stepper also evaluates the `ensures`, and throws if it is false.
void check_call(const std::string& binary, const std::string& line) {
  static Loader loader;
  const std::size_t equals = line.find(" = ");
  const std::vector<std::string> texts = split_arguments(line.substr(0, equals));
  for (const Engine engine : {Engine::step, Engine::jit}) {
    Sandbox sandbox(
        Executable(binary, choose_policy("sandbox"), {.engine = engine, .loader = &loader}));
    const Function& function = sandbox.function();
    std::vector<Argument> arguments;
    for (std::size_t i = 0; i < texts.size(); ++i) {
      const Parameter& parameter = function.signature().parameters.at(i);
      if (parameter.kind != Parameter::buffer) {
        arguments.emplace_back(integer_from_json(texts[i]));
        continue;
      }
      const std::string bytes = buffer_from_json(texts[i], parameter);
      const std::span<std::uint8_t> buffer = sandbox.allocate(bytes.size());
      std::ranges::copy(bytes, buffer.begin());
      arguments.emplace_back(buffer);
    }
    const Result result = function.call(arguments);
    CHECK(result.returned());
    if (equals != std::string::npos) CHECK(result.value == std::stoll(line.substr(equals + 3)));
  }
}

}  // namespace

TEST_CASE("annotated programs certify and run, and their faulty twins are refused") {
  for (const Annotated& program : annotated_programs(FPCC_SOURCE_DIR)) {
    CAPTURE(program.path.string());
    std::string binary;
    CHECK(verdict([&] { binary = program.certified(); }) == "accepted");
    CHECK_SAYS(verdict([&] { binary = program.certified({"FAULT"}); }), "rejected: ");
    if (program.path.extension() != ".c" || binary.empty()) continue;
    constexpr std::string_view marker = "// call: ";
    REQUIRE(program.text.find(marker) != std::string::npos);
    const std::size_t start = program.text.find(marker) + marker.size();
    check_call(binary, program.text.substr(start, program.text.find('\n', start) - start));
  }
}
