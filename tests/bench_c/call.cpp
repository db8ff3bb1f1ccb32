// Reads a call, and generates its buffers from a fixed seed.
#include "tests/bench_c/call.hpp"

#include <algorithm>
#include <random>
#include <sstream>

#include "consumer/error.hpp"
#include "consumer/io/files.hpp"
#include "consumer/sandbox/json.hpp"

namespace fpcc::bench {
namespace {

constexpr std::size_t largest_buffer = std::size_t{256} << 20;

[[noreturn]] void fail(const std::string& cause) { throw Error(Failure::unusable, cause); }

// A list of records, padded with spaces.
std::string json_text(std::size_t size, std::mt19937& random) {
  std::string text = "[";
  while (text.size() + 100 < size) {
    text += R"({"id": )" + std::to_string(random() % 1'000'000);
    text += R"(, "name": "item", "open": )";
    text += random() % 2 == 0 ? "true}," : "false},";
  }
  text += "null]";
  text.resize(size, ' ');
  return text;
}

Input generate(const std::string& kind, std::size_t count, const Parameter& parameter,
               const Effect& previous, std::mt19937& random) {
  if (kind == "previous") {
    if (count >= previous.size()) fail("the previous call has no such argument");
    return previous[count];
  }
  if (count > largest_buffer / parameter.size) fail("the buffer is too large");
  std::string bytes(count * parameter.size, '\0');
  if (kind == "json") return json_text(bytes.size(), random);
  if (kind == "random")
    for (char& byte : bytes) byte = static_cast<char>(random());
  else if (kind != "zeros")
    fail("there is no generator `" + kind + "`");
  return bytes;
}

Input read_input(const std::string& word, const Parameter& parameter, const Effect& previous,
                 std::mt19937& random) {
  if (word.starts_with('@')) return read_file(word.substr(1), largest_buffer);
  if (const std::size_t open = word.find('('); open < word.size() && word.ends_with(')')) {
    const std::int64_t count = integer_from_json(word.substr(open + 1, word.size() - open - 2));
    return generate(word.substr(0, open), static_cast<std::size_t>(count), parameter, previous,
                    random);
  }
  if (parameter.kind == Parameter::buffer) return buffer_from_json(word, parameter);
  return integer_from_json(word);
}

// The peers take one value for each C parameter, and give one result.
bool is_plain(const Signature& signature) {
  return signature.results.size() <= 1 &&
         std::ranges::none_of(signature.parameters, [](const Parameter& parameter) {
           return parameter.name.find('.') != std::string::npos;
         });
}

}  // namespace

Call read_call(const std::string& line, const Module& module, const Effect& previous) {
  std::istringstream words(line);
  Call call;
  words >> call.function;
  const auto entry = std::ranges::find_if(
      module.entries, [&](const Entry& each) { return each.signature.name == call.function; });
  if (entry == module.entries.end()) fail("there is no entry point `" + call.function + "`");
  if (!is_plain(entry->signature)) fail("64-bit integers and structs by value cannot be passed");

  std::mt19937 random(1);
  std::string word;
  for (const Parameter& parameter : entry->signature.parameters) {
    if (!(words >> word)) fail("there is no argument for `" + parameter.name + "`");
    call.arguments.push_back(read_input(word, parameter, previous, random));
    if (std::holds_alternative<std::string>(call.arguments.back()) !=
        (parameter.kind == Parameter::buffer))
      fail("`" + word + "` is the wrong kind of argument for `" + parameter.name + "`");
  }
  if (words >> word) fail("`" + word + "` is one argument too many");
  return call;
}

}  // namespace fpcc::bench
