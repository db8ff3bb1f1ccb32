// The exit codes that every command shares.
#pragma once

#include "consumer/error.hpp"

namespace fpcc {

constexpr int exit_done = 0;
constexpr int exit_verdict_no = 1;  // not proved, binary rejected, trace does not match
constexpr int exit_unusable = 2;    // command line, source or file
constexpr int exit_stopped = 3;     // the call was refused or stopped
constexpr int exit_fault = 4;       // in fpcc itself

constexpr int exit_code(Failure failure) {
  switch (failure) {
    case Failure::unusable: return exit_unusable;
    case Failure::malformed:
    case Failure::rejected:
    case Failure::exhausted: return exit_verdict_no;
    case Failure::refused: return exit_stopped;
    case Failure::internal: break;
  }
  return exit_fault;
}

}  // namespace fpcc
