// A small seeded part of the campaign that scripts/mutate runs.
#include <doctest/doctest.h>

#include "tests/mutation/campaign.hpp"
#include "tests/trial/stored.hpp"

using namespace fpcc;
using namespace fpcc::test;

TEST_CASE("a changed binary is rejected, or keeps to its theorem") {
  const std::vector<Specimen> specimens{
      {"plugin", stored("plugin.pcc"), stored_policy()},
      {"filter", stored("filter.pcc"), choose_policy("packet")},
      {"reverse", stored("reverse.pcc"), choose_policy("sandbox")},
      {"upper case", stored("upper_case.pcc"), choose_policy("basic")},
      {"factorial", stored("factorial.pcc"), choose_policy("total")},
      {"parity", stored("parity.pcc"), choose_policy("sandbox")}};
  const CampaignReport report = run_campaign(specimens, stored("shared.lemmas"), 1200, 1);
  for (const std::string& mutant : report.wrongly_accepted) FAIL_CHECK(mutant);
  // Otherwise no mutant could have been both.
  for (const std::string part : {"code", "signature", "layout", "policy"}) {
    CAPTURE(part);
    CHECK(report.by_part.at(part).accepted > 0);
    CHECK(report.by_part.at(part).unsafe > 0);
  }
}
