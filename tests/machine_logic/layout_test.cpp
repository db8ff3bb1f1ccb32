// machine/layout.hpp states the numbers of policy/logic/theorem.logic.
#include "machine/layout.hpp"

#include <doctest/doctest.h>

#include "consumer/reader/logic_text.hpp"
#include "machine/memory.hpp"

using namespace fpcc;

namespace {

struct Layout {
  Budget budget{CheckLimits{}};
  Logic logic{budget};

  bool same(const std::string& left, const std::string& right) {
    kernel::Checker checker(logic.environment.builtins(), budget);
    const auto value = [&](const std::string& text) {
      const kernel::Term* term = logic.read_term(text);
      checker.infer(term, {});
      return checker.evaluate(term, nullptr);
    };
    return checker.convertible(value(left), value(right));
  }
};

}  // namespace

TEST_CASE_FIXTURE(Layout, "the addresses") {
  const std::map<std::string, std::uint64_t> addresses{{"exit_address", exit_address},
                                                       {"stack_floor", stack_floor},
                                                       {"image_start", image_start},
                                                       {"arguments_start", arguments_start},
                                                       {"arguments_end", arguments_end},
                                                       {"heap_floor", heap_floor},
                                                       {"heap_end", heap_end}};
  for (const auto& [name, address] : addresses) {
    const doctest::String shown = name.c_str();
    INFO(shown);
    CHECK(same(name, std::to_string(address)));
    CHECK_FALSE(same(name, std::to_string(address + 1)));
    CHECK(address <= GuestMemory::reach_above);
  }
}

TEST_CASE_FIXTURE(Layout, "the reserved registers") {
  // Each register holds its own number.
  logic.read("definitions", R"(
    define numbered : Registers := fun r => r
    define no_hosts : Z -> Option Signature := fun _ => none Signature
    define empty : Module := module (nil Segment) (nil Segment) (nil Segment) no_hosts
    define plain : Signature := signature (nil Parameter) (nil Parameter) always always 0
    define zeroes : Memory := fun _ => 0)");
  const std::string stack = std::to_string(stack_register);
  CHECK(same("in_region empty is_word 0 numbered stack 0", "between stack_floor " + stack + " 0"));
  CHECK(same(
      "Pre empty 0 plain 0 numbered zeroes",
      "(forall (r : Z), is_word r) /\\ " + std::to_string(return_register) +
          " = exit_address /\\ stack_floor <= " + stack + " /\\ " + stack +
          " <= image_start /\\ heap_floor <= 0 /\\ 0 <= " + std::to_string(allocation_register) +
          " /\\ True /\\ called plain 0 0 numbered zeroes /\\ True /\\ True"));
}
