// Loads the binary that a command names.
#include "consumer/cli/loading.hpp"

#include <chrono>

#include "consumer/cli/output.hpp"
#include "consumer/io/policy_claims.hpp"
#include "consumer/trace/keys.hpp"

namespace fpcc::cli {
namespace {

// The binary only informs the advice: it never chooses the policy.
std::string advice(std::string_view bytes, const Policy& policy, bool has_lemma_file) {
  const Binary binary = read_binary(bytes);
  if (binary.certificates.empty()) return "";
  if (binary.lemmas.empty() && !has_lemma_file) return " (pass it with --lemmas FILE)";
  return policy_advice(binary, policy);
}

}  // namespace

std::string read_lemmas(const BinaryOptions& binary) {
  return binary.lemmas.empty() ? "" : read_binary_file(binary.lemmas);
}

Executable load(const BinaryOptions& binary, const std::string& default_policy,
                const std::string& engine) {
  const Policy policy = choose_policy(binary.policy.empty() ? default_policy : binary.policy);
  const std::string bytes = read_binary_file(binary.path);
  const std::string lemmas = read_lemmas(binary);
  const auto start = std::chrono::steady_clock::now();
  try {
    Loader loader(binary.limits);
    Executable executable(bytes, policy,
                          {engine == "jit" ? Engine::jit : Engine::step, lemmas, &loader});
    const auto spent = std::chrono::steady_clock::now() - start;
    log_detail("checked " + binary.path + " under " + policy.name + " in " +
               std::to_string(spent / std::chrono::milliseconds(1)) + " ms");
    return executable;
  } catch (const Error& error) {
    const bool is_rejected = error.failure == Failure::rejected;
    throw Error(error.failure, binary.path + " is rejected: " + error.what() +
                                   (is_rejected ? advice(bytes, policy, !lemmas.empty()) : ""));
  }
}

void start_trace(Sandbox& sandbox, const SandboxOptions& options, bool batched) {
  if (options.trace.empty()) return;
  TraceOptions trace{.batched = batched};
  if (!options.key.empty()) trace.key = read_secret_key(options.key);
  sandbox.start_trace(options.trace, trace);
}

void finish_trace(Sandbox& sandbox, const SandboxOptions& options) {
  if (options.trace.empty()) return;
  log_detail("the head of " + options.trace + " is " + to_hex(sandbox.finish_trace()));
}

}  // namespace fpcc::cli
