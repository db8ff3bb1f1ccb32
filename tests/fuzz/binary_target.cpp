// Reads a binary, prints it, checks it, and calls it whether or not it is accepted.
#include "consumer/io/source_syntax.hpp"
#include "consumer/loader/loader.hpp"
#include "consumer/loader/validation.hpp"
#include "consumer/reader/binary.hpp"
#include "consumer/reader/policy_text.hpp"
#include "machine/translation.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/trial/stored.hpp"
#include "tests/trial/trial.hpp"

namespace fpcc::test {
namespace {

std::vector<std::string> seeds() {
  return {stored("filter.pcc"),    stored("reverse.pcc"), stored("upper_case.pcc"),
          stored("factorial.pcc"), stored("parity.pcc"),  stored("plugin.pcc")};
}

Policy policy_for(const Binary& binary) {
  static const Policy own = stored_policy();
  if (binary.certificates.empty()) return own;
  return stock_policy(binary.certificates[0].policy).value_or(own);
}

void translate(const Module& module) {
  std::vector<CodeSegment> code;
  for (const Segment& segment : module.segments)
    if (segment.region == Region::code) code.push_back({segment.base, segment.words});
  const Translation translation(code, {&module.entries[0].address, 1});
}

bool accepts(std::string_view input) {
  static Loader loader(fuzzing_limits);
  static const std::string lemmas = stored("shared.lemmas");
  Binary binary;
  if (!succeeds([&] { binary = read_binary(input); })) return false;
  for (const Entry& entry : binary.module.entries) print_signature(entry.signature);
  const Policy policy = policy_for(binary);
  if (!succeeds([&] { validate(binary.module, policy); })) return false;
  // A TRAP at the entry point would make any of this provable, so the rest must cope with it.
  translate(binary.module);
  const Trial trial = try_module(binary.module, policy, input.size(), 2);
  if (!succeeds([&] { loader.load(input, policy, lemmas); })) return false;
  if (!trial.breach.empty()) throw std::logic_error("accepted, but in " + trial.breach);
  return true;
}

}  // namespace

const FuzzTarget binary_target{"binary", seeds, accepts};

}  // namespace fpcc::test
