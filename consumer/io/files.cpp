// Reads files within a size limit and replaces them atomically.
#include "consumer/io/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <optional>
#include <random>
#include <system_error>

#include "consumer/error.hpp"
#include "consumer/reader/binary.hpp"

namespace fpcc {
namespace {

std::optional<std::string> read_if_within(const std::string& path, std::size_t max_bytes) {
  const Descriptor file = open_for_reading(path);
  struct stat status {};
  if (fstat(file.get(), &status) != 0) fail_on_file("read", path);
  const auto expected = static_cast<std::size_t>(status.st_size);
  if (S_ISREG(status.st_mode) && expected > max_bytes) return std::nullopt;
  // A pipe has no size and a file may grow, so only the end of the input ends the loop.
  std::string bytes(std::max<std::size_t>(expected + 1, 4096), '\0');
  std::size_t used = 0;
  while (const std::size_t got = read_some(file.get(), &bytes[used], bytes.size() - used, path)) {
    used += got;
    if (used > max_bytes) return std::nullopt;
    if (used == bytes.size()) bytes.resize(std::min(2 * used, max_bytes + 1));
  }
  bytes.resize(used);
  return bytes;
}

std::string too_large(const std::string& path, std::size_t max_bytes) {
  return path + " is larger than the limit of " + std::to_string(max_bytes) + " bytes";
}

std::string unused_name_in(const std::filesystem::path& folder) {
  std::random_device random;
  return folder / (".fpcc-" + std::to_string(random()) + std::to_string(random()));
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

void fail_on_file(const std::string& action, const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  throw Error(Failure::unusable, "cannot " + action + " " + path + ": " + cause);
}

Descriptor open_for_reading(const std::string& path) {
  Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.get() < 0) fail_on_file("read", path);
  return file;
}

std::size_t read_some(int descriptor, void* into, std::size_t room, const std::string& path) {
  for (;;) {
    const ssize_t got = read(descriptor, into, room);
    if (got >= 0) return static_cast<std::size_t>(got);
    if (errno != EINTR) fail_on_file("read", path);
  }
}

void write_all(int descriptor, std::string_view bytes, const std::string& path) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_on_file("write", path);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

std::string read_file(const std::string& path, std::size_t max_bytes) {
  if (auto bytes = read_if_within(path, max_bytes)) return std::move(*bytes);
  throw Error(Failure::unusable, too_large(path, max_bytes));
}

std::string read_binary_file(const std::string& path) {
  if (auto bytes = read_if_within(path, max_binary_bytes)) return std::move(*bytes);
  throw Error(Failure::malformed, too_large(path, max_binary_bytes));
}

Replacement::Replacement(const std::string& path) : path_(path) {
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (path.empty() || (exists && !S_ISREG(old.st_mode))) {
    file_ = Descriptor(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (file_.get() < 0) fail_on_file("write", path);
    return;
  }
  std::error_code error;
  auto target = std::filesystem::absolute(path, error);
  if (!error) target = std::filesystem::weakly_canonical(target, error);
  if (error) throw Error(Failure::unusable, "cannot write " + path + ": " + error.message());
  target_ = target;
  // A file with no name leaves nothing behind if the process is killed; naming it needs /proc.
  if (access("/proc/self/fd", F_OK) == 0)
    file_ = Descriptor(open(target.parent_path().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666));
  if (file_.get() < 0) {
    temporary_ = unused_name_in(target.parent_path());
    file_ = Descriptor(open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file_.get() < 0) fail_on_file("write", path);
  }
  if (exists) fchmod(file_.get(), old.st_mode & 0777);
}

Replacement::~Replacement() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void Replacement::commit() {
  if (target_.empty()) return;
  if (temporary_.empty()) {
    const std::string name = unused_name_in(std::filesystem::path(target_).parent_path());
    const std::string self = "/proc/self/fd/" + std::to_string(file_.get());
    if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail_on_file("write", path_);
    temporary_ = name;
  }
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail_on_file("write", path_);
  temporary_.clear();
}

void replace_file(const std::string& path, std::string_view bytes) {
  Replacement file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace fpcc
