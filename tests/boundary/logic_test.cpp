// The state that the boundary really builds is the one that the theorem assumes.
#include <doctest/doctest.h>

#include "consumer/io/source_syntax.hpp"
#include "consumer/sandbox/json.hpp"
#include "tests/boundary/guest.hpp"
#include "tests/boundary/kernel_judge.hpp"
#include "tests/boundary/random_signatures.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

// It tries to spoil the next call: it changes the reserved registers and its data, then stops.
Module module_with(const Signature& signature) {
  static const Module vandal = assemble("vandal.s", R"(
    .entry f()
      TRAP 0
      ADR r7 := cell
      ST m(r7 + 0) := r7
      MOV r8 := 0
      MOV r31 := 0
      TRAP 1
    .constants
      .word 11, 12
    .data
    cell: .word 13)")
                                   .module;
  Module module = vandal;
  module.entries[0] = {module.entries[0].address + 1, signature};
  return module;
}

Policy random_policy(RandomSignatures& random) {
  Policy policy{"random"};
  for (std::size_t i = 0; i < region_names.size(); ++i) {
    const bool is_rare = static_cast<Region>(i) == Region::anywhere;
    policy.reads[i] = random.one_in(is_rare ? 8 : 2);
    policy.writes[i] = random.one_in(is_rare ? 8 : 2);
  }
  return policy;
}

// Null if the boundary finds that the entry point can never be called.
std::unique_ptr<Guest> random_guest(RandomSignatures& random, bool is_plain) {
  const Limits limits{.stack = static_cast<Word>(random.between(48, 200)),
                      .heap = static_cast<Word>(random.between(0, 4000)),
                      .evaluation = 2000};
  try {
    auto guest = std::make_unique<Guest>(module_with(random.signature(is_plain)),
                                         random_policy(random), limits);
    for (std::uint8_t& byte : guest->buffer(std::string(64, ' ')))
      byte = static_cast<std::uint8_t>(random.between(0, random.one_in(4) ? 255 : 2));
    return guest;
  } catch (const Error& error) {
    REQUIRE(error.failure == Failure::refused);
    return nullptr;
  }
}

bool enters(Guest& guest, const std::vector<Argument>& arguments) {
  try {
    guest.enter(arguments);
    return true;
  } catch (const Error&) {
    return false;
  }
}

// Both sides of every place where a set could begin or end.
std::vector<std::int64_t> edges(const Boundary& boundary) {
  const Registers& registers = boundary.state().registers;
  std::vector<std::int64_t> found{0,
                                  stack_floor,
                                  registers[stack_register],
                                  heap_end,
                                  4L * boundary.heap_start(),
                                  4L * registers[allocation_register]};
  for (const Segment& segment : boundary.module().segments)
    found.insert(found.end(), {4L * segment.base, 4L * (segment.base + segment.size)});
  for (const Span& span : boundary.call().spans())
    if (span.high > 0) found.insert(found.end(), {span.low, span.high});
  for (const std::int64_t edge : std::vector(found))
    if (edge > 0) found.push_back(edge - 1);
  return found;
}

void check_world(const Boundary& boundary, KernelJudge& judge) {
  const Permissions permissions = boundary.permissions();
  for (const std::int64_t address : edges(boundary)) {
    CAPTURE(address);
    const auto at = static_cast<std::uint64_t>(address);
    CHECK(permissions.readable.covers(at, at + 1) == judge.permits("readable", address));
    CHECK(permissions.writable.covers(at, at + 1) == judge.permits("writable", address));
    CHECK(permissions.executable.covers(at, at + 1) == judge.permits("executable", address / 4));
    // Native code makes no checks, so what is permitted must be there.
    if (!grants_anywhere(boundary.policy()) &&
        (permissions.readable.covers(at, at + 1) || permissions.writable.covers(at, at + 1)))
      CHECK(boundary.memory().mapped().covers(at, at + 1));
  }
}

}  // namespace

TEST_CASE("every accepted call meets Pre and has the theorem's World, also after a stop") {
  RandomSignatures random(1);
  std::map<Parameter::Kind, int> accepted;
  for (int round = 0; round < 700; ++round) {
    const auto guest = random_guest(random, false);
    for (int call = 0; guest && call < 3; ++call) {
      CAPTURE(print_signature(*guest->entry.signature));
      if (!enters(*guest, random.arguments(guest->entry, guest->boundary.argument_area())))
        continue;
      KernelJudge judge(guest->boundary);
      CHECK(judge.pre());
      if (call == 0) check_world(guest->boundary, judge);
      for (const Parameter& parameter : guest->entry.signature->parameters)
        ++accepted[parameter.kind];
      guest->boundary.run_checked(nullptr, 10);
    }
  }
  CHECK(accepted.size() == 5);
  for (const auto& kind : accepted) CHECK(kind.second > 50);
}

TEST_CASE("the fast path accepts only what the general one does, and builds the same state") {
  RandomSignatures random(2);
  int quick = 0;
  int refused = 0;
  for (int round = 0; round < 1000; ++round) {
    const auto guest = random_guest(random, !random.one_in(5));
    for (int call = 0; guest && call < 30; ++call) {
      CAPTURE(print_signature(*guest->entry.signature));
      const auto arguments = random.arguments(guest->entry, guest->boundary.argument_area());
      MachineState& state = guest->boundary.state();
      for (Word& word : state.registers) word = static_cast<Word>(random.between(0, 9));
      const MachineState before = state;
      const bool is_quick = guest->boundary.try_enter(guest->entry, std::span(arguments));
      if (is_quick && call == 0) CHECK(KernelJudge(guest->boundary).pre());
      const MachineState after = std::exchange(state, before);
      const bool is_accepted = enters(*guest, arguments);
      if (is_quick) CHECK((is_accepted && state == after));
      quick += is_quick ? 1 : 0;
      refused += is_accepted ? 0 : 1;
    }
  }
  CHECK(quick > 5000);
  CHECK(refused > 5000);
}

TEST_CASE("the evaluator agrees with `holds` whenever it answers") {
  RandomSignatures random(3);
  std::map<Truth, int> answers;
  for (int round = 0; round < 300; ++round) {
    const auto guest = random_guest(random, true);
    if (!guest || !enters(*guest, random.arguments(guest->entry, guest->boundary.argument_area())))
      continue;
    KernelJudge judge(guest->boundary);
    Signature signature = *guest->entry.signature;
    for (int trial = 0; trial < 60; ++trial) {
      signature.precondition = random.condition(3);
      CAPTURE(print_signature(signature));
      Evaluator evaluator(signature, guest->boundary.state().registers, guest->boundary.memory(),
                          500);
      REQUIRE(evaluator.measure_buffers());
      const Truth answer = evaluator.precondition();
      const auto truth =
          answer == Truth::doubt ? std::nullopt : judge.holds(signature.precondition);
      if (truth) CHECK((answer == Truth::yes) == *truth);
      if (truth || answer == Truth::doubt) ++answers[answer];
    }
  }
  for (const Truth answer : {Truth::no, Truth::yes, Truth::doubt}) CHECK(answers[answer] > 200);
}

TEST_CASE("the judge finds Pre false of a state that is wrong in any one way") {
  Guest guest(
      returning("(r0 p: u8[2], r1 q: const u8[2], r2 n: i8, r3 l: list(int)) "
                "requires q[0] == 99"));
  const auto bytes = guest.buffer("abcd");
  guest.enter({bytes, bytes.subspan(2), -1, value_from_json("[1,2]")});
  CHECK(KernelJudge(guest.boundary).pre());
  for (const auto& [reg, step] : std::map<Word, int>{{0, 1}, {2, -128}, {3, 2}, {7, 1}, {8, -1}}) {
    guest.boundary.state().registers[reg] += static_cast<Word>(step);
    CHECK_FALSE(KernelJudge(guest.boundary).pre());
    guest.boundary.state().registers[reg] -= static_cast<Word>(step);
  }
  for (const std::uint64_t address : {image_start, arguments_start + 2, 4UL * guest.reg(3) + 1}) {
    *guest.boundary.memory().at(address) ^= 1;
    CHECK_FALSE(KernelJudge(guest.boundary).pre());
    *guest.boundary.memory().at(address) ^= 1;
  }
}
