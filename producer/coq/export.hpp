// Writes a binary's theorems and their proof as one Coq file. docs/coq.md describes the file.
#pragma once

#include <string>

#include "consumer/reader/binary.hpp"

namespace fpcc::coq {

struct Export {
  std::string text;
  std::string rejection;  // why the loader rejects the proof, or empty; it is exported anyway
};

// Throws Error if the binary is malformed, or so unfit for the policy that it has no theorem.
// Call it on a large stack (run_with_stack).
Export export_binary(Binary binary, const Policy& policy, std::string_view shared_lemmas = {});

}  // namespace fpcc::coq
