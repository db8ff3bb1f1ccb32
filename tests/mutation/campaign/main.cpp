// Runs a mutation campaign on binaries that were certified for stock policies: scripts/mutate.
#include <iomanip>
#include <iostream>

#include "consumer/io/files.hpp"
#include "consumer/io/policy_choice.hpp"
#include "consumer/reader/binary.hpp"
#include "tests/mutation/campaign.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

template <class Cell>
void print_row(const std::string& name, std::initializer_list<Cell> cells) {
  std::cout << std::left << std::setw(22) << name << std::right;
  for (const Cell& cell : cells) std::cout << std::setw(14) << cell;
  std::cout << '\n';
}

void print_tally(const std::string& name, const Tally& tally) {
  print_row(name, {tally.mutants, tally.accepted, tally.unsafe, tally.calls});
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 5) {
    std::cerr << "usage: mutation_campaign MUTANTS SEED LEMMAS BINARY...\n";
    return 2;
  }
  std::vector<Specimen> specimens;
  for (int i = 4; i < argc; ++i) {
    const std::string binary = read_binary_file(argv[i]);
    specimens.push_back(
        {argv[i], binary, choose_policy(read_binary(binary).certificates.at(0).policy)});
  }
  const CampaignReport report =
      run_campaign(specimens, read_binary_file(argv[3]), std::stoul(argv[1]), std::stoul(argv[2]));
  print_row("changed", {"mutants", "accepted", "seen unsafe", "calls"});
  Tally all;
  for (const auto& [part, tally] : report.by_part) {
    print_tally(part, tally);
    all = {all.mutants + tally.mutants, all.accepted + tally.accepted, all.unsafe + tally.unsafe,
           all.calls + tally.calls};
  }
  print_tally("all, of " + std::to_string(specimens.size()) + " binaries", all);
  std::cout << report.wrongly_accepted.size() << " were both accepted and unsafe\n";
  for (const std::string& mutant : report.wrongly_accepted) std::cout << "  " << mutant << '\n';
  return report.wrongly_accepted.empty() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
