// `fpcc check`: the verdict on a binary, and nothing run.
#include "consumer/cli/loading.hpp"
#include "consumer/cli/output.hpp"
#include "consumer/io/exit_code.hpp"
#include "consumer/sandbox/json.hpp"

namespace fpcc::cli {

int check(const BinaryOptions& binary, bool as_json) {
  try {
    const Executable executable = load(binary, "sandbox", "step");
    std::string names;
    for (const Entry& entry : executable.module().entries) {
      if (!names.empty()) names += as_json ? "," : ", ";
      names += as_json ? json_string(entry.signature.name) : entry.signature.name;
    }
    const std::string& policy = executable.policy().name;
    if (as_json) {
      print(R"({"status":"accepted","policy":)" + json_string(policy) + R"(,"entries":[)" + names +
            R"(],"hash":")" + to_hex(executable.binary_hash()) + "\"}\n");
    } else {
      print_line(binary.path + " is proved safe under " + policy + ": " + names);
    }
    return exit_done;
  } catch (const Error& error) {
    const char* status = exit_code(error.failure) == exit_verdict_no ? "rejected" : "error";
    if (as_json)
      print(R"({"status":)" + json_string(status) + R"(,"message":)" + json_string(error.what()) +
            "}\n");
    throw;
  }
}

}  // namespace fpcc::cli
