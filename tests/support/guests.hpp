// Certified modules for the tests of the sandbox, traces and commands.
#pragma once

#include <map>
#include <string>

#include "consumer/io/policy_choice.hpp"
#include "consumer/io/text.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/prover/certify.hpp"

namespace fpcc::test {

// Each source is certified once in a test program.
inline const std::string& certified(const std::string& path,
                                    const std::string& policy = "sandbox") {
  static std::map<std::pair<std::string, std::string>, std::string> binaries;
  std::string& binary = binaries[{path, policy}];
  if (!binary.empty()) return binary;
  const Policy rules = choose_policy(policy);
  const std::string source = read_text_file(FPCC_SOURCE_DIR "/" + path);
  return binary = certify(assemble(path, source, {{}, rules.hosts}), {rules});
}

inline const std::string& toolbox() { return certified("tests/support/toolbox.s"); }
inline const std::string& talker() { return certified("tests/support/talker.s", "console"); }

}  // namespace fpcc::test
