// The verdict on a C source that is given as text.
#pragma once

#include "producer/c/compile.hpp"
#include "tests/prover/certifying.hpp"

namespace fpcc::test {

inline std::string compiling(const std::string& source, const std::string& policy = "total",
                             const std::string& proofs = {}) {
  return verdict([&] {
    c::certify({"t.c", source}, {policy_of(policy)}, {.proofs = {"t.proof", proofs}});
  });
}

}  // namespace fpcc::test
