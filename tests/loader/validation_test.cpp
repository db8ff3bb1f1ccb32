// The loader refuses a module whose description could make the precondition false.
#include "consumer/loader/validation.hpp"

#include "tests/prover/certifying.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const Binary& sample() {
  static const Binary binary = certified(
      R"(.entry f(r0 p: const u8[n], r1 n: u32, r2 = 7, r3 = done, r4 l: intlist) -> (r0 y: u32)
  HOST clock
done:
  RET
.constants
  .word 1
.data
  .zero 8
)",
      "console");
  return binary;
}

std::string after(const std::function<void(Module&, Signature&)>& change,
                  const std::string& policy = "console") {
  Binary binary = sample();
  change(binary.module, binary.module.entries[0].signature);
  return loading(binary, policy);
}

}  // namespace

#define CHANGING(...) \
  after([]([[maybe_unused]] Module& m, [[maybe_unused]] Signature& s) { __VA_ARGS__; })

TEST_CASE("signatures") {
  CHECK(CHANGING() == "accepted");
  CHECK_SAYS(CHANGING(s.parameters[1].reg = 0),
             "r0 in the signature of `f`: the register is named twice");
  CHECK_SAYS(CHANGING(s.parameters[1].reg = 32), "no such register");
  CHECK_SAYS(CHANGING(s.parameters[1].reg = 7), "reserved");
  CHECK_SAYS(CHANGING(s.parameters[1].reg = 8), "reserved");
  CHECK_SAYS(CHANGING(s.results[0].reg = 31), "reserved");
  CHECK_SAYS(CHANGING(s.parameters[1].name = "p"), "its name is used twice");
  CHECK_SAYS(CHANGING(s.parameters[0].size = 0), "not 1, 2 or 4");
  CHECK_SAYS(CHANGING(s.parameters[1].size = 8), "not 1, 2 or 4");
  CHECK_SAYS(CHANGING(s.parameters[2].detail.value = -1), "out of range");
  CHECK_SAYS(CHANGING(s.parameters[2].detail.value = 0x100000000), "out of range");
  CHECK_SAYS(CHANGING(s.parameters[2].detail.kind = Formula::slot), "out of range");
  CHECK_SAYS(CHANGING(s.parameters[3].detail.value = INT64_MAX), "out of range");
  CHECK_SAYS(CHANGING(s.parameters[3].detail.value = 2), "a label parameter is not in the code");
  CHECK_SAYS(CHANGING(s.parameters[4].detail = {Formula::self_shape}), "`rec` that is not there");
  CHECK_SAYS(
      CHANGING(s.parameters[4].detail = {Formula::rec_shape, 0, {{Formula::self_shape, -1}}}),
      "`rec` that is not there");
  CHECK_SAYS(CHANGING(s.parameters[4].detail = {Formula::rec_shape, 0, {{Formula::self_shape, 1}}}),
             "`rec` that is not there");
  CHECK_SAYS(CHANGING(s.results[0].kind = Parameter::buffer), "a result must be");
  CHECK_SAYS(CHANGING(s.stack = 0x10000000), "no stack is that large");
  CHECK_SAYS(CHANGING(s.precondition = {Formula::number}), "expected `Condition`, found `Expr`");
  CHECK_SAYS(CHANGING(s.parameters[0].detail = {Formula::int_shape}),
             "expected `Expr`, found `Shape`");
}

TEST_CASE("segments and entry points") {
  CHECK_SAYS(CHANGING(--m.segments[1].base), "overlaps");
  CHECK_SAYS(CHANGING(std::swap(m.segments[1], m.segments[2])), "overlaps");
  CHECK_SAYS(CHANGING(m.segments[0].base = 1), "lies below the image");
  CHECK_SAYS(CHANGING(m.segments[2].size = 0xffffffff), "runs past the image");
  CHECK_SAYS(CHANGING(m.segments[2].size = 0), "empty");
  CHECK_SAYS(CHANGING(m.segments[0].words.pop_back()), "do not match its size");
  CHECK_SAYS(CHANGING(m.segments[2].words.resize(100)), "do not match its size");
  CHECK_SAYS(CHANGING(m.entries[0].address += 2), "it is not in the code");
  CHECK_SAYS(CHANGING(--m.entries[0].address), "it is not in the code");
  CHECK_SAYS(CHANGING(m.entries[0].address = m.segments[1].base), "it is not in the code");
  CHECK_SAYS(CHANGING(m.entries[0].address = m.segments[2].base), "it is not in the code");
  CHECK_SAYS(CHANGING(m.entries.clear()), "no entry point");
  CHECK_SAYS(CHANGING(m.entries.push_back(m.entries[0])),
             "entry point `f`: its name is used twice");
}

TEST_CASE("host functions are the policy's, not the binary's") {
  CHECK_SAYS(loading(sample(), "sandbox"), "host function `clock`: the policy does not offer it");
  CHECK_SAYS(CHANGING(m.imports[0].results[0].size = 1), "another contract");
  CHECK_SAYS(CHANGING(m.imports[0].postcondition = {Formula::negation, 0, {{Formula::always}}}),
             "another contract");
  CHECK_SAYS(CHANGING(m.imports[0].precondition = {Formula::negation, 0, {{Formula::always}}}),
             "another contract");
  const auto offering = [](const std::string& host) {
    return after([&](Module& m, Signature&) { m.imports = policy_of(host).hosts; }, host);
  };
  CHECK_SAYS(offering("host f(r0 l: list(int))"), "only numbers and buffers");
  CHECK_SAYS(offering("host f() -> (r1 x: u32)"), "only with a number in r0");
  CHECK_SAYS(offering("host f() -> (r0 l: list(int))"), "only with a number in r0");
  CHECK_SAYS(offering("host f(r7 x: u32)"), "reserved");
}

TEST_CASE("two contracts differ if any part of a parameter but its name does") {
  const auto same = [](const std::string& a, const std::string& b) {
    const Policy both = policy_of("demand f(" + a + ") demand f(" + b + ")");
    return same_contract(both.demands[0], both.demands[1]);
  };
  CHECK(same("r0 p: u8[2]", "r0 q: u8[2]"));
  for (const char* other : {"r1 p: u8[2]", "r0 p: u16[2]", "r0 p: i8[2]", "r0 p: const u8[2]",
                            "r0 p: u8[3]", "r0 p: u8[2], r1 n: u8"})
    CHECK(!same("r0 p: u8[2]", other));
  CHECK(!same("r0 = 0", "r0 = here"));
}

TEST_CASE("a demand fixes the signature and the contract") {
  const std::string source =
      ".entry double(r0 x: u16) -> (r0 y: u32)\n requires x < 100\n ensures y == 2 * x\n ADD r0 := "
      "r0 + r0\n RET\n";
  const std::string demand =
      "demand double(r0 a: u16) -> (r0 b: u32) requires a < 100 ensures b == 2 * a";
  const Binary binary = certified(source);
  CHECK(loading(binary, demand) == "accepted");
  for (const auto& [from, to] : {std::pair{"x < 100", "x < 0"},
                                 {"y == 2 * x", "x <= y"},
                                 {"u16", "u8"},
                                 {"u16", "i16"},
                                 {"-> (r0 y: u32)", "-> (r0 y: u16)"}})
    CHECK_SAYS(verdict([&, from = from, to = to] {
                 Binary weaker = binary;
                 weaker.module = assemble("weaker.s", replaced(source, from, to)).module;
                 Loader().load(write_binary(weaker), policy_of(demand));
               }),
               "not the one that the policy demands");
  CHECK_SAYS(loading(binary, replaced(demand, "double", "other")),
             "the policy demands it, and it is missing");
  CHECK_SAYS(loading(binary, "packet"), "not the one that the policy demands");
}
