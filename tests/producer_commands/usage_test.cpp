// The options of the producer's commands, and their answers to unusable input.
#include "tests/producer_commands/support.hpp"

namespace fpcc {
namespace {

TEST_CASE("the outline can be left out") {
  Workspace here;
  certify_source(here, sample("list_reverse.s"), {"--no-outline"});
  const Ran ran = here.fpcc({"explain", "a.pcc"});
  CHECK(ran.exit == 2);
  CHECK(ran.logs("no proof outline"));
}

TEST_CASE("lemmas can be split off") {
  Workspace here;
  certify_source(here, sample("list_extend.s"));
  const std::size_t whole = here.read("a.pcc").size();
  certify_source(here, sample("list_extend.s"), {"--split-lemmas"});
  CHECK(here.read("a.pcc").size() < whole / 2);
  CHECK(here.fpcc({"check", "a.pcc"}).exit == 1);
  succeed(here, {"lemmas", "-o", "shared.lemmas"});
  CHECK(succeed(here, {"run", "a.pcc", "--lemmas", "shared.lemmas", "--", "4", "[]"}).out ==
        "[5]\n");
}

TEST_CASE("a binary with no proof does not run") {
  Workspace here;
  here.write("a.s", sample("list_extend.s"));
  succeed(here, {"assemble", "a.s", "-o", "a.pcc"});
  CHECK(here.fpcc({"run", "a.pcc", "--", "4", "[]"}).exit == 1);
  CHECK(here.fpcc({"assemble", "a.s", "--proof-from", "a.pcc", "-o", "b.pcc"}).logs("no proof"));
}

TEST_CASE("hostile text stays text") {
  Workspace here;
  certify_source(here, sample("month_days.s"));
  std::string binary = here.read("a.pcc");
  for (std::size_t at = 0; (at = binary.find("month", at)) != std::string::npos;)
    binary[at] = '\x1b';
  here.write("a.pcc", binary);
  const Ran outline = succeed(here, {"explain", "a.pcc"});
  CHECK(outline.prints("\\x1bonth"));
  CHECK_FALSE(outline.prints("\x1b"));

  for (const char* instruction : {"ILLEGAL", "FROB", "CALL r6, f"}) {
    here.write("b.s", std::string(".entry f()\n") + instruction + " # \x1b[2J\n");
    const Ran ran = here.fpcc({"certify", "b.s", "-o", "b.pcc"});
    CHECK(ran.logs("[2J"));
    CHECK_FALSE(ran.logs("\x1b"));
  }
}

TEST_CASE("unusable input is named, and leaves the output as it was") {
  Workspace here;
  here.write("a.s", sample("list_extend.s"));
  here.write("typo.s", ".entry f()\n  MOV r1 = 1\n");
  here.write("out", "earlier");
  const std::pair<std::vector<std::string>, const char*> cases[]{
      {{"certify"}, "give a SOURCE or --filter"},
      {{"certify", "absent.s"}, "absent.s"},
      {{"certify", "typo.s"},
       "typo.s:2:10: expected ':=', but found '='\n  MOV r1 = 1\n         ^"},
      {{"assemble", "a.c"}, "give C to `fpcc certify`"},
      {{"certify", "a.s", "--policy", "absent"}, "absent"},
      {{"certify", "a.s", "-D", "1x"}, "expected NAME"},
      {{"certify", "a.s", "--filter", "ip"}, "not both"},
      {{"certify", "a.s", "--like", "a.s"}, "--filter"},
      {{"certify", "out"}, "would replace the input"},
      {{"certify", "--filter", "ip and and"}, "syntax error"},
      {{"certify", "--filter", "ip", "--link-type", "WARP"}, "no link type 'WARP'"},
      {{"certify", "--filter", "ip", "--like", "a.s"}, "cannot read the capture a.s"},
      {{"assemble", "a.s", "--proof-from", "absent.pcc"}, "absent.pcc"}};
  for (auto [arguments, cause] : cases) {
    arguments.insert(arguments.end(), {"-o", "out"});
    const Ran ran = here.fpcc(arguments);
    INFO(ran.err);
    CHECK(ran.exit == 2);
    CHECK(ran.logs(cause));
    CHECK(here.read("out") == "earlier");
  }
}

}  // namespace
}  // namespace fpcc
