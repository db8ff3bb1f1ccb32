// The samples, and the examples in the manual, certify and compute what they say.
#include <set>

#include "tests/producer_commands/support.hpp"

namespace fpcc {
namespace {

const char* const reverse_hint = ".invariant r1 : intlist, r2 : intlist, r0 == 0, r6 == loop";

// The tree that inserting the keys in this order gives, as JSON.
std::string search_tree(const std::vector<int>& keys) {
  if (keys.empty()) return "null";
  std::vector<int> less;
  std::vector<int> more;
  for (const int key : keys)
    if (key != keys[0]) (key < keys[0] ? less : more).push_back(key);
  return '[' + std::to_string(keys[0]) + ',' + search_tree(less) + ',' + search_tree(more) + ']';
}

TEST_CASE("list_extend.s") {
  Workspace here;
  certify_source(here, sample("list_extend.s"), {"--policy", "basic", "--policy", "sandbox"});
  CHECK(result_of(here, {"4", "[1,2]"}) == "[5,1,2]");
  CHECK(result_of(here, {"0", "[]"}, "basic") == "[1]");
  const Ran overflow = here.fpcc({"run", "a.pcc", "--json", "--", "4294967295", "[]"});
  CHECK(overflow.exit == 3);
  CHECK(overflow.prints(R"("status":"overflow")"));
}

TEST_CASE("list_reverse.s") {
  Workspace here;
  certify_source(here, sample("list_reverse.s"), {"--policy", "basic", "--policy", "sandbox"});
  for (const char* policy : {"basic", "sandbox"}) {
    CHECK(result_of(here, {"[1,2,3]"}, policy) == "[3,2,1]");
    CHECK(result_of(here, {"[]"}, policy) == "[]");
  }

  constexpr int count = 1'000'000;
  std::string rising = "[1";
  std::string falling = '[' + std::to_string(count);
  for (int i = 2; i <= count; ++i) {
    rising += ',' + std::to_string(i);
    falling += ',' + std::to_string(count + 1 - i);
  }
  here.write("million.json", rising + ']');
  CHECK((result_of(here, {"@million.json"}) == falling + ']'));

  // The input takes 12 MB, so there is room for it but not for the result.
  for (const char* engine : {"jit", "step"}) {
    const Ran full = here.fpcc(
        {"run", "a.pcc", "--json", "--heap", "16M", "--engine", engine, "--", "@million.json"});
    CHECK(full.exit == 3);
    CHECK(full.prints(R"("status":"overflow")"));
  }
}

TEST_CASE("list_reverse.s needs no hint, and the outline says what was given") {
  Workspace here;
  const auto assertions_at_loop = [&](const std::string& source) {
    certify_source(here, source);
    const std::string outline = succeed(here, {"explain", "a.pcc"}).out;
    CHECK(outline.find("nothing checks it") < outline.find("reverse("));
    const std::size_t loop = outline.find("\nloop:");
    return outline.substr(loop, outline.find("LD r5 := m(r1 + 0)") - loop);
  };
  const std::string given = assertions_at_loop(sample("list_reverse.s"));
  CHECK(given.find("given") < given.find("r2 : intlist"));
  CHECK(given.find("r2 : intlist") < given.find("inferred"));

  const std::string inferred =
      assertions_at_loop(replaced(sample("list_reverse.s"), reverse_hint, ""));
  CHECK(inferred.find("inferred") < inferred.find("r2 : intlist"));
  CHECK(inferred.find("r2 : intlist") != std::string::npos);
  CHECK(result_of(here, {"[1,2,3]"}) == "[3,2,1]");
}

TEST_CASE("tree_insert.s") {
  Workspace here;
  certify_source(here, sample("tree_insert.s"));
  std::vector<int> keys;
  for (const int key : {50, 20, 70, 30, 25, 20, 90, 60, 10}) {
    const std::string before = search_tree(keys);
    keys.push_back(key);
    CHECK(result_of(here, {std::to_string(key), before}) == search_tree(keys));
  }
}

TEST_CASE("upper_case.s") {
  Workspace here;
  certify_source(here, sample("upper_case.s"));
  const Ran ran = succeed(here, {"run", "a.pcc", "--json", "--", R"("`az{Ab")", "5"});
  CHECK(ran.prints(R"("result":2,)"));
  CHECK(ran.prints("[96,65,90,123,65,98]"));
}

TEST_CASE("month_days.s") {
  Workspace here;
  certify_source(here, sample("month_days.s"));
  CHECK(result_of(here, {"2"}) == "28");
  CHECK(result_of(here, {"12"}) == "31");
  CHECK(here.fpcc({"run", "a.pcc", "--", "13"}).exit == 3);
}

TEST_CASE("sum_of_squares.s") {
  Workspace here;
  certify_source(here, sample("sum_of_squares.s"));
  CHECK(result_of(here, {"3", "4"}) == "25");
}

TEST_CASE("fibonacci.s") {
  Workspace here;
  certify_source(here, sample("fibonacci.s"));
  CHECK(result_of(here, {"20"}) == "6765");
  const Ran deep = here.fpcc({"run", "a.pcc", "--json", "--", "4000000"});
  CHECK(deep.exit == 3);
  CHECK(deep.prints(R"("status":"trap")"));
}

TEST_CASE("dice.s") {
  Workspace here;
  certify_source(here, sample("dice.s"), {"--policy", "console"});
  const std::set<std::string> throws{"1\n1\n", "2\n2\n", "3\n3\n", "4\n4\n", "5\n5\n", "6\n6\n"};
  CHECK(throws.contains(succeed(here, {"run", "a.pcc", "--policy", "console"}).out));
  CHECK(here.fpcc({"check", "a.pcc", "--policy", "sandbox"}).exit == 1);
}

}  // namespace
}  // namespace fpcc
