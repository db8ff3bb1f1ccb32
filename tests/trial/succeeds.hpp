// Tells a refusal from a fault.
#pragma once

#include "consumer/error.hpp"

namespace fpcc::test {

// Whether `work` ends with no Error. An internal one is a fault, and is thrown on.
template <class Work>
bool succeeds(Work work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    if (error.failure == Failure::internal) throw;
    return false;
  }
}

}  // namespace fpcc::test
