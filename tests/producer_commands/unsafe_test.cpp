// Unsafe variants of the samples: the producer refuses each at its line, the consumer refuses it
// with the original's proof, and it really does get stuck.
#include <algorithm>

#include "consumer/boundary/boundary.hpp"
#include "consumer/io/policy_choice.hpp"
#include "consumer/reader/binary.hpp"
#include "tests/producer_commands/support.hpp"

namespace fpcc {
namespace {

struct Change {
  const char* old;
  const char* now;
  const char* blamed;  // text on the line that the producer must name
  Ending ending;
};

Ending run_unchecked(const std::string& binary, const std::string& policy_name,
                     std::vector<Argument> arguments) {
  const Module module = read_binary(binary).module;
  const Policy policy = choose_policy(policy_name);
  Boundary boundary(module, policy, {});
  boundary.extend_arguments(1 << 12);
  for (Argument& argument : arguments) {
    if (argument.kind != Argument::Kind::buffer) continue;
    const std::span<std::uint8_t> placed = boundary.argument_area().first(argument.size);
    std::copy_n(argument.bytes, argument.size, placed.begin());
    argument = placed;
  }
  const PreparedEntry entry = boundary.prepare(0);
  boundary.enter(entry, arguments);
  return boundary.run_checked(nullptr, 100'000).ending;
}

std::string line_with(const std::string& source, const std::string& text) {
  const std::string before = source.substr(0, source.find(text));
  return std::to_string(1 + std::ranges::count(before, '\n'));
}

void check_refusals(const std::string& name, const std::string& policy,
                    const std::vector<Argument>& arguments, const std::vector<Change>& changes) {
  Workspace here;
  const std::string original = sample(name);
  certify_source(here, original, {"--policy", policy});
  CHECK(run_unchecked(here.read("a.pcc"), policy, arguments) == Ending::returned);
  // Moving a proof is not what makes it fail.
  succeed(here, {"assemble", "a.s", "--proof-from", "a.pcc", "-o", "same.pcc"});
  succeed(here, {"check", "same.pcc", "--policy", policy});

  for (const Change& change : changes) {
    INFO(name, " under ", policy, " with ", std::string(change.now));
    const std::string source = replaced(original, change.old, change.now);
    here.write("b.s", source);
    const Ran producer = here.fpcc({"certify", "b.s", "--policy", policy, "-o", "b.pcc"});
    INFO(producer.err);
    CHECK(producer.exit == 1);
    CHECK(producer.logs("b.s:" + line_with(source, change.blamed) + ':'));
    CHECK_FALSE(here.has("b.pcc"));

    succeed(here, {"assemble", "b.s", "--proof-from", "a.pcc", "-o", "forged.pcc"});
    CHECK(here.fpcc({"check", "forged.pcc", "--policy", policy}).exit == 1);
    CHECK(run_unchecked(here.read("forged.pcc"), policy, arguments) == change.ending);
  }
}

TEST_CASE("ILLEGAL, a store into code and a wild jump are refused under every policy") {
  const Value list = Value::list(std::vector<Word>{1, 2});
  for (const char* policy : {"basic", "sandbox"})
    check_refusals("list_extend.s", policy, {4, list},
                   {{"LD r0 := m(r1 + 1)", "ILLEGAL", "ILLEGAL", Ending::illegal_instruction},
                    {"MOV r3 := 1\n  ST m(r8 + 0)", "ADR r3 := extend\n  ST m(r3 + 0)",
                     "ST m(r3 + 0)", Ending::not_writable},
                    {"ADDC r6 := r7 + 0", "ADDC r6 := r7 + 1", "JMP r6", Ending::not_executable},
                    {"JMP r6", "JMP r0", "JMP r0", Ending::not_executable},
                    {"JMP r6", "NOP", "NOP", Ending::not_executable}});
}

TEST_CASE("a store into the input list and a read with no tag test are refused") {
  const Value list = Value::list(std::vector<Word>{1, 2, 3});
  check_refusals(
      "list_reverse.s", "sandbox", {list},
      {{"ST m(r8 + 0) := r0", "ST m(r1 + 0) := r0", "ST m(r1 + 0)", Ending::not_writable},
       {"BEQ (r5 = r0) done\n  LD r3 := m(r1 + 1)", "NOP\n  NOP", ".invariant",
        Ending::not_readable}});
}

TEST_CASE("a read one byte past the packet is refused") {
  std::vector<std::uint8_t> packet(37);
  packet[12] = 8;
  packet[14] = 0x45;
  packet[23] = 6;
  check_refusals(
      "tcp_port.s", "packet", {packet, 37, 60},
      {{"r5 + IP + 4", "r5 + IP + 3", "m(r5 + IP + 2)", Ending::not_readable},
       {"LDB r3 := m(r0 + IP + 9)", "LDB r3 := m(r0 + r1)", "m(r0 + r1)", Ending::not_readable},
       {"LDB r3 := m(r0 + IP + 9)", "STB m(r0 + IP + 9) := r3", "STB", Ending::not_writable}});
}

TEST_CASE("slips in the other samples are refused") {
  std::vector<std::uint8_t> text{'a', 'b'};
  check_refusals("upper_case.s", "sandbox", {text, 2},
                 {{"BGE (r2 >= r1)", "BGT (r2 > r1)", "LDB", Ending::not_readable}});
  check_refusals("month_days.s", "sandbox", {12},
                 {{"SUB r0 := r0 - 1", "NOP", "LDB", Ending::not_readable}});
  check_refusals(
      "sum_of_squares.s", "sandbox", {3, 4},
      {{"STW m(r31 + 0) := r0", "STW m(r31 + 8) := r0", "m(r31 + 8)", Ending::not_writable}});
}

TEST_CASE("under sandbox the result is proved to be a list, and under basic it is not") {
  Workspace here;
  here.write("b.s", replaced(sample("list_extend.s"), "ST m(r8 + 2) := r2", "ST m(r8 + 2) := r0"));
  succeed(here, {"certify", "b.s", "--policy", "basic", "-o", "b.pcc"});
  CHECK(here.fpcc({"check", "b.pcc", "--policy", "sandbox"}).exit == 1);
  const Ran ran = here.fpcc({"certify", "b.s", "-o", "c.pcc"});
  CHECK(ran.exit == 1);
  CHECK(ran.logs("intlist"));
}

TEST_CASE("a wrong hint is refused at its own line") {
  Workspace here;
  const std::string source = replaced(sample("list_reverse.s"), "r0 == 0", "r0 == 0, r3 == 5");
  here.write("b.s", source);
  const Ran ran = here.fpcc({"certify", "b.s", "-o", "b.pcc"});
  CHECK(ran.exit == 1);
  CHECK(ran.logs("b.s:" + line_with(source, ".invariant") + ':'));
}

}  // namespace
}  // namespace fpcc
