// The policy file in the manual is one.
#include "consumer/io/text.hpp"
#include "tests/prover/certifying.hpp"

TEST_CASE("the example of docs/policies.md is read as it is described") {
  const std::string page = fpcc::read_text_file(FPCC_SOURCE_DIR "/docs/policies.md");
  const std::size_t start = page.find('\n', page.find("```policy"));
  const fpcc::Policy policy =
      fpcc::read_policy("example", page.substr(start, page.find("```", start) - start));
  CHECK(grants(policy.reads, fpcc::Region::arguments));
  CHECK(!grants(policy.writes, fpcc::Region::arguments));
  CHECK(policy.hosts.at(0).name == "report");
  CHECK(policy.demands.at(0).postcondition.operands.at(1).kind == fpcc::Formula::push);
}
