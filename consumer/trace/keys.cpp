// Writes and reads key files.
#include "consumer/trace/keys.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <sstream>

#include "consumer/error.hpp"
#include "consumer/io/files.hpp"
#include "consumer/io/text.hpp"

namespace fpcc {
namespace {

constexpr std::size_t max_key_file_bytes = 4096;

std::string label(std::string_view kind) { return "fpcc-" + std::string(kind) + "-key"; }

void create_key_file(const std::string& path, std::string_view kind, const Digest& key,
                     mode_t mode) {
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
  if (file.get() < 0) fail_on_file("create", path);
  try {
    write_all(file.get(), label(kind) + " " + to_hex(key) + "\n", path);
    if (fsync(file.get()) != 0) fail_on_file("write", path);
  } catch (const Error&) {
    unlink(path.c_str());
    throw;
  }
}

Digest read_key(const std::string& path, const std::string& kind, const std::string& other_kind) {
  std::istringstream words(decode_text(read_file(path, max_key_file_bytes), path));
  std::string found;
  std::string digits;
  std::string rest;
  words >> found >> digits >> rest;
  if (found == label(other_kind))
    throw Error(Failure::unusable,
                path + " holds a " + other_kind + " key, and the " + kind + " one is needed here");
  const auto key = digest_from_hex(digits);
  if (found != label(kind) || !key || !rest.empty())
    throw Error(Failure::unusable, path + " is not a key file: expected `" + label(kind) +
                                       "` and 64 hexadecimal digits, as `fpcc keygen` writes");
  return *key;
}

}  // namespace

PublicKey generate_key_files(const std::string& path) {
  KeySeed seed;
  fill_random(seed);
  const PublicKey key = SecretKey(seed).public_key();
  create_key_file(path, "secret", seed, 0600);
  try {
    create_key_file(path + ".pub", "public", key, 0666);
  } catch (const Error&) {
    unlink(path.c_str());
    throw;
  }
  return key;
}

SecretKey read_secret_key(const std::string& path) {
  return SecretKey(read_key(path, "secret", "public"));
}

PublicKey read_public_key(const std::string& path) { return read_key(path, "public", "secret"); }

}  // namespace fpcc
