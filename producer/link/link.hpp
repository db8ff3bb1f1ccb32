// Joins certified modules into one binary, with no source and without proving any body again.
// docs/linking.md describes it.
#pragma once

#include <string>
#include <vector>

#include "consumer/reader/module.hpp"

namespace fpcc {

struct LinkInput {
  std::string name;  // for messages
  std::string bytes;
};

struct LinkOptions {
  std::vector<Policy> policies{};          // by default, the stock ones that suit every module
  std::vector<std::string> assumptions{};  // conditions on modules' auxiliary variables
  bool split_lemmas = false;
  std::string lemmas{};  // the file of the inputs that carry none, if another release wrote it
};

struct Linked {
  std::string binary;
  std::vector<std::string> policies;
};

// The result has passed the consumer's check. A refusal is Failure::rejected.
Linked link(const std::vector<LinkInput>& inputs, const LinkOptions& options = {});

}  // namespace fpcc
