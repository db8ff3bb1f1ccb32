// The one exception that the consumer and producer throw.
#pragma once

#include <stdexcept>
#include <string>

namespace fpcc {

enum class Failure {
  unusable,   // a command line, source, policy or file that cannot be used
  malformed,  // bytes that are not a well-formed binary
  rejected,   // a verdict of no
  exhausted,  // a verdict of no, because a published limit was reached first
  refused,    // a call whose precondition cannot be made true
  internal,   // a fault in fpcc itself
};

struct Error : std::runtime_error {
  Error(Failure kind, const std::string& message) : std::runtime_error(message), failure(kind) {}
  Failure failure;
};

}  // namespace fpcc
