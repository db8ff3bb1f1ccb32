// Output, a clock and random numbers for guests.
#include "consumer/cli/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <chrono>

#include "consumer/cli/output.hpp"
#include "consumer/io/source_syntax.hpp"
#include "consumer/io/text.hpp"

namespace fpcc::cli {
namespace {

constexpr std::size_t max_captured_bytes = std::size_t{64} << 20;

HostAnswer write_bytes(std::string_view bytes, std::string* captured) {
  if (captured != nullptr) {
    bytes = bytes.substr(0, max_captured_bytes - captured->size());
    *captured += bytes;
  } else if (isatty(STDOUT_FILENO) != 0) {
    print(printable_lines(bytes));
  } else {
    print(bytes);
  }
  return bytes.size();
}

void check_parameters(const Signature& import, const Policy& console) {
  const auto provided = std::ranges::find(console.hosts, import.name, &Signature::name);
  const auto alike = [](const Parameter& a, const Parameter& b) {
    return a.kind == b.kind && a.is_writable == b.is_writable;
  };
  if (provided == console.hosts.end() ||
      std::ranges::equal(import.parameters, provided->parameters, alike))
    return;
  throw Error(Failure::unusable, "the module needs " + print_signature(import) +
                                     ", and this command has " + print_signature(*provided));
}

}  // namespace

HostFunctions console_functions(const Module& module, std::string* captured) {
  for (const Signature& import : module.imports) check_parameters(import, choose_policy("console"));
  const auto start = std::chrono::steady_clock::now();
  return {
      {"write_bytes",
       [captured](const HostCall& call) { return write_bytes(as_text(call.bytes(0)), captured); }},
      {"clock",
       [start](const HostCall&) {
         const auto elapsed = std::chrono::steady_clock::now() - start;
         return static_cast<Word>(elapsed / std::chrono::milliseconds(1));
       }},
      {"random",
       [](const HostCall& call) { return random_below(static_cast<Word>(call.number(0))); }},
      {"random_bytes",
       [](const HostCall& call) {
         fill_random(call.writable_bytes(0));
         return 0;
       }},
  };
}

}  // namespace fpcc::cli
