// Certifies assembly text, and gives the verdict of the producer or the consumer as text.
#pragma once

#include "consumer/loader/loader.hpp"
#include "consumer/reader/binary.hpp"
#include "consumer/reader/policy_text.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/program/binary_writer.hpp"
#include "producer/prover/certify.hpp"
#include "tests/kernel/verdicts.hpp"

namespace fpcc::test {

// A stock name, or the text of a policy.
inline Policy policy_of(const std::string& text) {
  const std::optional<Policy> stock = stock_policy(text);
  return stock ? *stock : read_policy("own", text);
}

inline Binary certified(const std::string& source, const std::string& policy = "sandbox",
                        const CertifyOptions& options = {}) {
  const Policy chosen = policy_of(policy);
  return read_binary(
      certify(assemble("test.s", source, {.hosts = chosen.hosts}), {chosen}, options));
}

inline std::string certifying(const std::string& source, const std::string& policy = "sandbox") {
  return verdict([&] { certified(source, policy); });
}

inline std::string loading(const Binary& binary, const std::string& policy = "sandbox") {
  return verdict([&] { Loader().load(write_binary(binary), policy_of(policy)); });
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE(text.find(from) != std::string::npos);
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace fpcc::test
