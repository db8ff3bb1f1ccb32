// The files that were stored with release 1, for tests that have no producer.
#pragma once

#include "consumer/io/files.hpp"
#include "consumer/io/policy_choice.hpp"

namespace fpcc::test {

inline std::string stored_path(const std::string& name) {
  return FPCC_SOURCE_DIR "/tests/release_1/stored/" + name;
}

inline std::string stored(const std::string& name) { return read_binary_file(stored_path(name)); }

inline Policy stored_policy() { return choose_policy(stored_path("audit.policy")); }

}  // namespace fpcc::test
