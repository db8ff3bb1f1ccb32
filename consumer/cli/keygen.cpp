// `fpcc keygen`: a key pair for signing traces.
#include "consumer/cli/commands.hpp"
#include "consumer/cli/output.hpp"
#include "consumer/io/exit_code.hpp"
#include "consumer/trace/keys.hpp"

namespace fpcc::cli {

int keygen(const std::string& path) {
  print_line(to_hex(generate_key_files(path)));
  log_info("wrote the secret key to " + path + " and the public key to " + path + ".pub");
  return exit_done;
}

}  // namespace fpcc::cli
