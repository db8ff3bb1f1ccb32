// `fpcc keygen`, `--trace` and `fpcc replay`.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "tests/support/guests.hpp"
#include "tests/support/shell.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

struct Audit : Shell {
  Audit() {
    write("box.pcc", toolbox());
    write("talk.pcc", talker());
  }
};

}  // namespace

TEST_CASE_FIXTURE(Audit, "runs append to a signed trace, which replay confirms") {
  const std::string run = "fpcc run talk.pcc --policy console --trace t --key k --entry ";
  const std::string replay = "fpcc replay t --binary talk.pcc ";
  CHECK(sh("fpcc keygen k && fpcc keygen -o other && " + run + "draw -- 1000 && " + run +
           "noise -- '[0,0,0]' 3")
            .exit == 0);
  CHECK_SAYS(run + "draw -- 0", 3, "requires");
  CHECK_SAYS(replay + "--key k.pub", 0, "confirmed 2 calls in 12 records");
  CHECK_SAYS(replay, 0, "could be anyone's key");
  CHECK_SAYS(replay + "--calls", 0, "call 1: draw(1000)\n  host random(1000) answers");
  CHECK_SAYS(replay + "--key other.pub", 1, "record 1 is signed by another key");
  CHECK_SAYS(replay + "--policy sandbox", 1, "another policy");
  CHECK_SAYS("fpcc replay t --binary box.pcc", 1, "another binary");
  CHECK_SAYS("fpcc replay box.pcc --binary box.pcc", 2, "not an fpcc trace");
  CHECK_SAYS("fpcc keygen k", 2, "File exists");

  const auto report = nlohmann::json::parse(sh(replay + "--json --key k.pub").out);
  CHECK(report["status"] == "confirmed");
  CHECK(report["signer_checked"] == true);
  CHECK(sh(replay + "--head " + report["head"].get<std::string>()).exit == 0);
  CHECK_SAYS(replay + "--head " + std::string(64, '0'), 1, "is missing");
  CHECK_SAYS("truncate -s -3 t; " + replay, 1, "cut short: the trace ends after record 11");
  CHECK_SAYS(replay + "--accept-cut", 0, "confirmed 2 calls in 11 records");
}

TEST_CASE_FIXTURE(Audit, "the steps of a chosen call are listed with their changes") {
  sh("fpcc run box.pcc --trace t --entry empty; fpcc run box.pcc --trace t --entry count -- 0");
  const std::string replay = "fpcc replay t --binary box.pcc ";
  CHECK_SAYS(replay + "--steps 2", 0, "r2: 0x64 -> 0x65");
  CHECK_SAYS(replay + "--steps 3", 2, "the trace has 2 calls");
  const auto listing = nlohmann::json::parse(sh(replay + "--steps 2 --json").out)["listing"];
  REQUIRE(listing.size() == 9);
  CHECK(listing[0]["entry"] == "count");
  CHECK(listing[3]["register"] == nlohmann::json{{"index", 2}, {"before", 100}, {"after", 101}});
  CHECK(listing[4]["memory"]["after"] == 101);
  CHECK(listing[8]["results"][0] == 101);
  const auto failed = nlohmann::json::parse(sh(replay + "--calls --json --fuel 3").out);
  CHECK(failed["status"] == "error");
}

TEST_CASE_FIXTURE(Audit, "a killed run leaves the record of the call that it was in") {
  CHECK(sh("fpcc run box.pcc --entry empty --trace t;"
           "fpcc run box.pcc --entry spin --fuel 200G --trace t & "
           "while kill -0 $! && ! fpcc replay t --binary box.pcc | grep -q 'during'; do :; done;"
           "kill -9 $!; wait $!")
            .exit == 128 + 9);
  CHECK_SAYS("fpcc replay t --binary box.pcc --calls", 1, "call 2: spin()\nconfirmed 1 call");
}

TEST_CASE_FIXTURE(Audit, "a trace that cannot be written is an error") {
  CHECK_SAYS("fpcc run box.pcc --entry empty --trace /dev/full", 2, "No space left");
  CHECK_SAYS("ulimit -f 8; fpcc run talk.pcc --policy console --entry watch --trace t", 2,
             "cannot write t: File too large");
  CHECK_SAYS("fpcc replay t --binary talk.pcc", 1, "during call 1");
}

TEST_CASE_FIXTURE(Audit, "a page has the calls as text, and the first difference") {
  const std::string replay = "fpcc replay '<i>' --binary talk.pcc --html page ";
  sh("fpcc run talk.pcc --policy console --trace '<i>' --entry noise -- '\"<i>&\"' 4");
  CHECK_SAYS(replay + "--calls", 0, "call 1: noise([60,105,62,38], 4)");
  CHECK_HAS(read("page"), "Confirmed 1 call");
  CHECK_HAS(read("page"), "&quot;&lt;i&gt;&amp;&quot;");
  CHECK_HAS(read("page"), "random_bytes(");
  CHECK(read("page").find("<i>") == std::string::npos);

  CHECK_SAYS(replay + "--fuel 1", 1, "more than replay's limit");
  CHECK_HAS(read("page"), "No verdict");
  std::string trace = read("<i>");
  trace[trace.size() - 100] ^= 1;
  write("<i>", trace);
  CHECK_SAYS(replay, 1, "does not match: record 4");
  CHECK_HAS(read("page"), "It is during <a href=\"#call-1\">");
  CHECK_SAYS("fpcc replay '<i>' --binary talk.pcc --html '<i>'", 2, "would replace the input");
}

TEST_CASE_FIXTURE(Audit, "a page has the two ends of a long call") {
  sh("fpcc run box.pcc --entry spin --fuel 50000 --trace t");
  CHECK(sh("fpcc replay t --binary box.pcc --steps 1 --html page").exit == 0);
  CHECK_HAS(read("page"), "48000 steps not listed");
  CHECK_HAS(read("page"), "out of fuel");
}
