// Each file of cases/ must certify as written and agree with gcc on its `// call:` lines. With
// FAULT defined it must be refused, with arguments that were seen to fail.
#include <set>
#include <sstream>

#include "consumer/sandbox/json.hpp"
#include "tests/support/c_sources.hpp"

namespace fpcc::testing {
namespace {

// At the commas outside brackets and strings. `[x] * n` is n copies of x.
std::vector<std::string> split_arguments(const std::string& line) {
  std::vector<std::string> parts(1);
  bool is_in_list = false;
  bool is_in_string = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    is_in_string ^= c == '"';
    if (!is_in_string && (c == '[' || c == ']')) is_in_list = c == '[';
    if (c == ',' && !is_in_list && !is_in_string)
      parts.emplace_back();
    else
      parts.back() += c;
    if (c == '\\') parts.back() += line[++i];
  }
  for (std::string& part : parts) {
    const std::size_t star = part.find("] * ");
    if (star == std::string::npos || part.find('"') != std::string::npos) continue;
    const std::string element = part.substr(part.find('[') + 1, star - part.find('[') - 1);
    std::string list = element;
    for (int copies = std::stoi(part.substr(star + 4)); copies > 1; --copies) list += ',' + element;
    part = '[' + list + ']';
  }
  return parts;
}

void compare_call(const Native& native, Sandbox& sandbox, const std::string& line) {
  const Function& function = sandbox.function();
  const Signature& signature = function.signature();
  const std::vector<std::string> texts = split_arguments(line);
  REQUIRE(texts.size() == signature.parameters.size());
  std::vector<std::string> ours(texts.size());
  std::vector<std::string> theirs(texts.size());
  std::vector<Argument> arguments;
  std::vector<std::int64_t> words;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const bool is_buffer = signature.parameters[i].kind == Parameter::buffer;
    if (is_buffer) ours[i] = theirs[i] = buffer_from_json(texts[i], signature.parameters[i]);
    words.push_back(is_buffer ? reinterpret_cast<std::int64_t>(theirs[i].data())
                              : integer_from_json(texts[i]));
    arguments.push_back(is_buffer ? Argument(ours[i]) : Argument(words.back()));
  }
  const Result result = function.call(arguments);
  const std::int64_t expected = native(signature.name, words);
  REQUIRE(result.returned());
  if (!signature.results.empty())
    CHECK((result.value - expected) % (std::int64_t{1} << 8 * signature.results[0].size) == 0);
  CHECK(ours == theirs);
}

std::set<std::filesystem::path> cases() {
  const std::filesystem::directory_iterator folder(FPCC_SOURCE_DIR "/tests/c_programs/cases");
  return {begin(folder), end(folder)};
}

}  // namespace

TEST_CASE("safe programs certify with no annotation in their loops, and agree with gcc") {
  REQUIRE(cases().size() >= 20);
  for (const std::filesystem::path& path : cases()) {
    SUBCASE(path.stem().c_str()) {
      const std::string text = read_file(path, 1 << 20);
      const c::Compiled compiled = certified({path, text});
      CHECK(compiled.inserted_checks.empty());
      CHECK(compiled.is_optimised);
      for (const Engine engine : {Engine::step, Engine::jit}) {
        const Native native(text);
        Sandbox sandbox(loaded(compiled, engine));
        std::istringstream lines(text);
        for (std::string line; std::getline(lines, line);) {
          CAPTURE(line);
          if (line.starts_with("// call:"))
            compare_call(native, sandbox, line.substr(line.find(':') + 1));
        }
      }
    }
  }
}

TEST_CASE("their faulty twins are refused") {
  for (const std::filesystem::path& path : cases()) {
    SUBCASE(path.stem().c_str()) {
      const std::string text = read_file(path, 1 << 20);
      const Error error = error_of({path, text, {"FAULT"}});
      const std::string message = error.what();
      CAPTURE(message);
      CHECK(error.failure == Failure::rejected);
      CHECK(message.find("confirmed by running") != std::string::npos);
    }
  }
}

}  // namespace fpcc::testing
