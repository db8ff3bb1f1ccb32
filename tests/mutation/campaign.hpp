// Offers the loader changed copies of certified binaries, and tries each copy on the checking
// stepper. Rejected ones are tried too, which shows how many the trial is able to catch out.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "consumer/reader/module.hpp"

namespace fpcc::test {

struct Specimen {
  std::string name;
  std::string binary;
  Policy policy;
};

struct Tally {
  std::size_t mutants = 0;  // each differs from its specimen and from every other
  std::size_t accepted = 0;
  std::size_t unsafe = 0;  // seen to break the theorem
  std::size_t calls = 0;
};

struct CampaignReport {
  std::map<std::string, Tally> by_part;
  std::vector<std::string> wrongly_accepted;
};

// `lemmas` is the file of those specimens that carry none. Throws if one is not accepted as it is.
CampaignReport run_campaign(const std::vector<Specimen>& specimens, const std::string& lemmas,
                            std::size_t mutants, std::uint64_t seed);

}  // namespace fpcc::test
