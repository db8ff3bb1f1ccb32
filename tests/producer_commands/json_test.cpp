// `fpcc certify --json`.
#include <nlohmann/json.hpp>

#include "tests/producer_commands/support.hpp"

namespace fpcc {
namespace {

using nlohmann::json;

json certified(Workspace& here, const std::string& name, const std::string& source, int exit,
               const std::string& option = "-v") {
  here.write(name, source);
  const Ran ran = here.fpcc({"certify", name, "-o", "a.pcc", "--json", option});
  CHECK_MESSAGE(ran.exit == exit, ran.err);
  return json::parse(ran.out);
}

const char* const unchecked_index = R"(/*@ requires \valid_read(a + (0 .. 2)); */
int pick(const int *a, int i) {
  return i < 3 ? a[i] : 0;
})";

}  // namespace

TEST_CASE("certify --json describes the binary") {
  Workspace here;
  const json made = certified(here, "a.c", unchecked_index, 0, "--bounds-checks");
  CHECK(made["status"] == "certified");
  CHECK(made["entries"] == json{"pick"});
  CHECK(made["policies"] == json{"sandbox"});
  CHECK(made["bytes"] == here.read("a.pcc").size());
  CHECK(made["run_time_checks"] == json{"a.c:3:18: `a[i]`"});
  CHECK(made["hash"] == json::parse(succeed(here, {"check", "a.pcc", "--json"}).out)["hash"]);
}

TEST_CASE("certify --json gives arguments that really fail") {
  Workspace here;
  const std::string name = "odd:1: \"name\".c";
  const json refused = certified(here, name, unchecked_index, 1);
  CHECK(refused["status"] == "refused");
  CHECK(refused["place"] == json{{"file", name}, {"line", 3}, {"column", 18}});
  CHECK(refused["cause"] == "`a[i]` can read outside `a`");
  CHECK(refused["counterexample"]["kind"] == "run");
  CHECK(refused["path"].back()["line"] == 3);
  const json& arguments = refused["counterexample"]["arguments"];
  certified(here, name, unchecked_index, 0, "--bounds-checks");
  CHECK(
      here.fpcc({"run", "a.pcc", "--", arguments["a"].dump(), arguments["i"].dump()}).logs("trap"));
}

TEST_CASE("certify --json follows the solver's values through a join") {
  Workspace here;
  const json refused = certified(here, "a.s", R"(.entry pick(r0 a: const u8[8], r1 i: u32)
    BGT (r1 > 3) high
    MOV r2 := 0
    BR fetch
    high: BGT (r1 > 8) none
    ADDC r2 := r1 + 0
    fetch: LDB r0 := m(r0 + r2)
    none: RET)",
                                 1);
  CHECK(refused["place"] == json{{"file", "a.s"}, {"line", 7}, {"column", nullptr}});
  CHECK(refused["counterexample"]["kind"] == "state");
  CHECK(refused["counterexample"]["arguments"]["i"] == 8);
  json lines;
  for (const json& step : refused["path"]) lines.push_back(step["line"]);
  CHECK(lines == json{2, 5, 6, 7});
}

TEST_CASE("--json tells an unusable input from a refusal") {
  Workspace here;
  const json typo = certified(here, "a.s", ".entry f()\n  MOV r1 = 1\n", 2);
  CHECK(typo["status"] == "error");
  CHECK(typo["place"] == json{{"file", "a.s"}, {"line", 2}, {"column", 10}});
  CHECK(certified(here, "a.s", ".entry f()\nRET", 2, "--policy=absent")["place"].is_null());
  CHECK(json::parse(here.fpcc({"check", "absent", "--json"}).out)["status"] == "error");
}

}  // namespace fpcc
