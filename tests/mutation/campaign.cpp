#include "tests/mutation/campaign.hpp"

#include <set>

#include "consumer/loader/loader.hpp"
#include "consumer/loader/validation.hpp"
#include "consumer/trace/crypto.hpp"
#include "producer/program/binary_writer.hpp"
#include "tests/mutation/mutators.hpp"
#include "tests/trial/succeeds.hpp"
#include "tests/trial/trial.hpp"

namespace fpcc::test {
namespace {

constexpr std::size_t attempts = 24;  // calls of each entry point of a mutant

struct Mutant {
  Binary binary;
  Policy policy;
};

class Campaign {
 public:
  Campaign(const std::string& lemmas, std::uint64_t seed) : lemmas_(lemmas), random_(seed) {}

  void admit(const Specimen& specimen) {
    loader_.load(specimen.binary, specimen.policy, lemmas_);
    is_new(write_binary(read_binary(specimen.binary)), specimen.policy);
  }

  // False if the change gave something that has been seen.
  bool try_one(const Specimen& specimen) {
    Mutant mutant{read_binary(specimen.binary), specimen.policy};
    const std::string part = mutate(mutant);
    const std::string bytes = write_binary(mutant.binary);
    if (!is_new(bytes, mutant.policy)) return false;
    const bool is_accepted = succeeds([&] { loader_.load(bytes, mutant.policy, lemmas_); });
    Trial trial;
    if (succeeds([&] { validate(mutant.binary.module, mutant.policy); }))
      trial = try_module(mutant.binary.module, mutant.policy, seen_.size(),
                         is_accepted ? 4 * attempts : attempts);
    Tally& tally = report.by_part[part];
    ++tally.mutants;
    tally.accepted += is_accepted ? 1 : 0;
    tally.unsafe += trial.breach.empty() ? 0 : 1;
    tally.calls += trial.calls;
    if (is_accepted && !trial.breach.empty())
      report.wrongly_accepted.push_back(specimen.name + ", with other " + part + ": " +
                                        trial.breach);
    return true;
  }

  CampaignReport report;

 private:
  bool is_new(const std::string& bytes, const Policy& policy) {
    const std::string demands = policy.reads.to_string() + policy.writes.to_string() +
                                (policy.is_total ? "t" : "") + (policy.checks_results ? "r" : "");
    return seen_.insert(hash(bytes + demands)).second;
  }

  // Gives the name of what it changed. A changed proof alone cannot make safe code unsafe, so it
  // also goes with each change that can.
  std::string mutate(Mutant& mutant) {
    Binary& binary = mutant.binary;
    std::string& proof = binary.certificates[random_.below(binary.certificates.size())].proof;
    const std::size_t choice = random_.below(100);
    if (choice < 1) {
      if (binary.lemmas.empty()) binary.lemmas = lemmas_;
      mutate_declarations(binary.lemmas, random_);
      mutate_code(binary.module, random_);
      return "code and lemmas";
    }
    if (choice < 11) {
      mutate_declarations(proof, random_);
      return "proof";
    }
    std::string part = choice < 60   ? "code"
                       : choice < 88 ? "signature"
                       : choice < 96 ? "layout"
                                     : "policy";
    if (part == "code") mutate_code(binary.module, random_);
    if (part == "signature") mutate_signature(binary.module, random_);
    if (part == "layout") mutate_layout(binary.module, random_);
    if (part == "policy") mutate_policy(mutant.policy, random_);
    if (!random_.one_in(4)) return part;
    mutate_declarations(proof, random_);
    return part + " and proof";
  }

  const std::string& lemmas_;
  Random random_;
  Loader loader_{{.memory = 128 << 20}};  // a changed count can ask for all that there is
  std::set<Digest> seen_;
};

}  // namespace

CampaignReport run_campaign(const std::vector<Specimen>& specimens, const std::string& lemmas,
                            std::size_t mutants, std::uint64_t seed) {
  Campaign campaign(lemmas, seed);
  for (const Specimen& specimen : specimens) campaign.admit(specimen);
  for (std::size_t done = 0; done < mutants;)
    done += campaign.try_one(specimens[done % specimens.size()]) ? 1 : 0;
  return campaign.report;
}

}  // namespace fpcc::test
