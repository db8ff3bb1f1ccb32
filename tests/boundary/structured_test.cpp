// Structured values: how they are spelled, built and read back.
#include <doctest/doctest.h>

#include <numeric>

#include "consumer/sandbox/json.hpp"
#include "tests/boundary/guest.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const std::string tree = "rec(t, record(const 0) | record(const 1, t, int, t))";

std::string identity(const std::string& type) {
  return returning("(r0 given: " + type + ") -> (r0 same: " + type + ")");
}

std::string echo(const std::string& type, const std::string& json, const Limits& limits = {}) {
  Guest guest(identity(type), choose_policy("sandbox"), limits);
  guest.run({value_from_json(json)});
  return to_json(guest.result());
}

std::string read_after(const std::string& code, const std::string& type = "list(int)") {
  Guest guest(
      ".entry f() -> (r0 made: " + type + ")\n MOV r0 := r8\n MOV r1 := 1\n" + code + "\n RET\n",
      choose_policy("basic"), {.result_items = 10'000});
  REQUIRE(guest.run() == Ending::returned);
  return to_json(guest.result());
}

}  // namespace

TEST_CASE("values read back as they were written") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"int", "4294967295"},
      {"const 1 | const 5", "5"},
      {"ref(int)", "[3]"},
      {"record(const 7, int, int)", "[1,2]"},
      {"list(int)", "[]"},
      {"list(list(int))", "[[1,2],[],[3]]"},
      {"list(record(int, int))", "[[1,2],[3,4]]"},
      {"rec(l, const 0 | record(l, int, int))", "[[1,2],[3,4]]"},
      {"const 0 | ref(int)", "null"},
      {tree, "[null,5,[null,7,null]]"},
      {"rec(t, record(int, list(t)))", "[1,[[2,[]],[3,[[4,[]]]]]]"},
      {"rec(e, record(const 0, int) | record(const 1, e, e) | record(const 2))", "[1,[0,9],[2]]"},
      {"field(-1, int) & field(3, int)", "[1,2]"},
      {"ref(int) & ref(const 4 | const 5)", "[5]"},
      {"offset(2, const 7)", "5"}};
  for (const auto& each : cases) CHECK(echo(each.first, each.second) == each.second);
}

TEST_CASE("a list has the paper's layout") {
  Guest guest(identity("list(int)"));
  guest.enter({value_from_json("[7]")});
  const auto word = [&](Word at) { return guest.boundary.memory().read(4 * std::uint64_t{at}, 4); };
  CHECK(word(guest.reg(0)) == 1);
  CHECK(word(guest.reg(0) + 1) == 7);
  CHECK(word(word(guest.reg(0) + 2)) == 0);
  CHECK(guest.reg(allocation_register) == guest.boundary.heap_start() + 4);
}

TEST_CASE("a value of another type is refused at its place") {
  CHECK_FAILS(unusable, echo("list(int)", "5"), "argument given: expected an array");
  CHECK_FAILS(unusable, echo("list(list(int))", "[[],[1,[2]]]"), "expected a number at [1][1]");
  CHECK_FAILS(unusable, echo(tree, "[null,5,[7]]"), "expected null or an array of 3 at [2]");
  CHECK_FAILS(unusable, echo("record(const 1, int) | record(const 2, int)", "[3,0]"),
              "expected [1, _] or [2, _]");
  CHECK_FAILS(unusable, echo("ref(int) & ref(const 4 | const 5)", "[6]"), "expected 4 or 5");
  CHECK_FAILS(unusable, echo("list(int)", "[-1]"), "found -1");
  CHECK_FAILS(unusable, echo("list(int)", "[1.5]"), "found 1.5");
  CHECK_FAILS(unusable, echo("list(int)", "[1,"), "not JSON at character 4");
}

TEST_CASE("shapes that cannot be built are refused") {
  CHECK_FAILS(refused, echo("rec(t, t)", "0"), "recurs with no reference");
  CHECK_FAILS(refused, echo("rec(t, offset(1, t) | const 9)", "9"), "recurs with no reference");
  CHECK_FAILS(refused, echo("const 1 & const 2", "1"), "no value of its type");
  CHECK_FAILS(refused, echo("const -1", "0"), "no value of its type");
  CHECK_FAILS(refused, echo("const 5 & ref(int)", "5"), "no value of its type");
  CHECK_FAILS(refused, echo("field(-4000000000, int)", "[0]"), "reaches outside");
  CHECK_FAILS(refused, echo("ref(int) & field(4000000000, int)", "[0,0]"), "does not fit");
  std::string explosive = "int";
  for (int i = 0; i < 40; ++i) explosive += " & (ref(int) | field(1, int))";
  CHECK_FAILS(refused, echo(explosive, "0"), "too many alternatives");
}

TEST_CASE("the heap limit is exact") {
  CHECK(echo("list(int)", "[1,2]", {.heap = 28}) == "[1,2]");
  CHECK_FAILS(refused, echo("list(int)", "[1,2]", {.heap = 24}), "does not fit in the heap");
}

TEST_CASE("long and deep values need no stack") {
  std::vector<Word> numbers(1'000'000);
  std::iota(numbers.begin(), numbers.end(), 0);
  Guest guest(identity("list(int)"));
  guest.run({Value::list(numbers)});
  CHECK(std::ranges::equal(guest.result().numbers(), numbers));

  std::string deep = std::string(200'000, '[') + "null";
  for (int i = 0; i < 200'000; ++i) deep += ",1,null]";
  CHECK(std::ranges::equal(echo(tree, deep), deep));
}

TEST_CASE("a result that nothing proved is read defensively") {
  const std::string cell = "ST m(r8 + 0) := r1\n ST m(r8 + 2) := r8\n";
  CHECK(read_after("ADDC r8 := r8 + 1") == "[]");
  CHECK_FAILS(refused, read_after(""), "does not have the declared type");
  CHECK_FAILS(refused, read_after("MOV r0 := 5"), "the word 0x5 does not have");
  CHECK_FAILS(refused, read_after("MOV r8 := 0"), "does not have the declared type");
  CHECK_FAILS(refused, read_after(cell + "ADDC r8 := r8 + 2"), "does not have the declared type");
  CHECK_FAILS(refused, read_after(cell + "ADDC r8 := r8 + 3"), "cyclic");
  CHECK_FAILS(refused, read_after("ST m(r8 + 0) := r8\n ADDC r8 := r8 + 1", "rec(t, ref(t))"),
              "cyclic");
}
