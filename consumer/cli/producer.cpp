// Hands a command to the producer, which is a separate executable because it links Z3.
#include <unistd.h>

#include <cerrno>
#include <filesystem>

#include "consumer/cli/commands.hpp"
#include "consumer/io/files.hpp"

namespace fpcc::cli {

void hand_to_producer(char** argv) {
  // Only beside this executable: a search path could lead to another version.
  std::error_code unknown;
  std::filesystem::path self = std::filesystem::read_symlink("/proc/self/exe", unknown);
  if (unknown) self = argv[0];
  std::string producer = self.replace_filename("fpcc-producer");
  argv[0] = producer.data();
  execv(producer.c_str(), argv);
  if (errno != ENOENT) fail_on_file("run", producer);
  throw Error(Failure::unusable, "`" + std::string(argv[1]) + "` needs the producer, and " +
                                     producer +
                                     " is not installed; this fpcc can only check and "
                                     "run binaries that were certified elsewhere");
}

}  // namespace fpcc::cli
