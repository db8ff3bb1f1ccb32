// From the options that commands share to a checked binary and a recording sandbox.
#pragma once

#include "consumer/cli/commands.hpp"
#include "consumer/sandbox/sandbox.hpp"

namespace fpcc::cli {

std::string read_lemmas(const BinaryOptions& binary);

// An Error's message begins with the binary's path.
Executable load(const BinaryOptions& binary, const std::string& default_policy,
                const std::string& engine);

// These do nothing unless a trace was asked for.
void start_trace(Sandbox& sandbox, const SandboxOptions& options, bool batched);
void finish_trace(Sandbox& sandbox, const SandboxOptions& options);

}  // namespace fpcc::cli
