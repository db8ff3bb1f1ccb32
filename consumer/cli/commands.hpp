// The consumer's commands. Each returns an exit code or throws Error.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "consumer/boundary/limits.hpp"
#include "consumer/kernel/budget.hpp"

namespace fpcc::cli {

// An empty string is an option that was not given.
struct BinaryOptions {
  std::string path;
  std::string policy;
  std::string lemmas;
  CheckLimits limits;
};

struct SandboxOptions {
  std::string entry;
  std::string engine = "jit";
  Limits limits;
  std::string trace;
  std::string key;
};

struct FilterOptions {
  std::string capture;
  std::string output;
};

struct AuditOptions {
  std::string trace;
  std::string key;
  std::string head;
  std::string page;
  std::uint64_t fuel = 0;
  std::uint64_t evaluation = 0;
  std::uint64_t steps_of = 0;  // a call, or 0 for none
  bool lists_calls = false;
  bool accepts_cut = false;
};

int check(const BinaryOptions& binary, bool as_json);
int run(const BinaryOptions& binary, const SandboxOptions& options,
        const std::vector<std::string>& arguments, bool as_json);
int filter(const BinaryOptions& binary, const SandboxOptions& sandbox_options,
           const FilterOptions& options, bool as_json);
int inspect(const BinaryOptions& binary);
int audit(const BinaryOptions& binary, const AuditOptions& options, bool as_json);  // `replay`
int keygen(const std::string& path);

// Replaces this process by the producer's executable, with the same arguments.
[[noreturn]] void hand_to_producer(char** argv);

}  // namespace fpcc::cli
