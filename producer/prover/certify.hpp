// The back end: proves a program safe under policies, and checks the binary as a host would.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "producer/program/program.hpp"
#include "producer/program/source_map.hpp"

namespace fpcc {

struct CertifyOptions {
  bool split_lemmas = false;  // leave the lemmas to the file that shared_lemmas() gives
  bool outline = true;        // keep the proof outline in the note "outline", for `fpcc explain`
  // Hears how many of a procedure's obligations have been proved.
  std::function<void(std::size_t done, std::size_t total)> on_progress{};
  bool offers_entries = false;  // export each entry point that can be proved for any caller
  bool keeps_source = true;     // its text, in the outline
  SourceMap sources{};
};

// The bytes of a binary. Throws Failure::rejected, as a Refusal if an obligation failed.
std::string certify(const Program& program, const std::vector<Policy>& policies,
                    const CertifyOptions& options = {});

// The whole lemma library, as the shared file of binaries that carry none.
std::string shared_lemmas();

}  // namespace fpcc
