// A module with no proof behind a call boundary, for tests that use the checking stepper.
#pragma once

#include <algorithm>

#include "consumer/boundary/host_gate.hpp"
#include "consumer/io/policy_choice.hpp"
#include "producer/assembler/assembler.hpp"
#include "tests/support/scratch.hpp"

namespace fpcc::test {

struct Guest {
  Guest(Module code, Policy rules, const Limits& limits = {})
      : policy(std::move(rules)),
        module(std::move(code)),
        boundary(module, policy, limits),
        entry(boundary.prepare(0)) {}
  explicit Guest(const std::string& source, const Policy& rules = choose_policy("sandbox"),
                 const Limits& limits = {})
      : Guest(assemble("test.s", source, {{}, rules.hosts}).module, rules, limits) {}

  std::span<std::uint8_t> buffer(std::string_view bytes) {
    const std::size_t offset = boundary.argument_area().size();
    boundary.extend_arguments(offset + bytes.size());
    std::ranges::copy(bytes, boundary.argument_area().subspan(offset).begin());
    return boundary.argument_area().subspan(offset);
  }

  void enter(const std::vector<Argument>& arguments) { boundary.enter(entry, arguments); }
  Ending run(const std::vector<Argument>& arguments = {}) {
    enter(arguments);
    return boundary.run_checked(nullptr, boundary.limits().fuel).ending;
  }
  Word reg(Word index) { return boundary.state().registers[index]; }
  [[nodiscard]] Value result() const {
    return boundary.structured_result(entry.signature->results.at(0));
  }

  Policy policy;
  Module module;
  Boundary boundary;
  PreparedEntry entry;
};

// An entry point with the given parameters and clauses that returns at once.
inline std::string returning(const std::string& signature) {
  return ".entry f" + signature + "\n RET\n";
}

}  // namespace fpcc::test
