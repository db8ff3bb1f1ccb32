// Key files: one line, with a label and 64 hexadecimal digits. Errors are Failure::unusable.
#pragma once

#include <string>

#include "consumer/trace/crypto.hpp"

namespace fpcc {

// Writes a new secret key to `path`, for its owner only, and the public key to `path`.pub.
// Neither file may exist: a lost key cannot be made again.
PublicKey generate_key_files(const std::string& path);

SecretKey read_secret_key(const std::string& path);
PublicKey read_public_key(const std::string& path);

}  // namespace fpcc
