// The only file that calls libsodium.
#include "consumer/trace/crypto.hpp"

#include <sodium.h>

#include "consumer/error.hpp"

namespace fpcc {
namespace {

void start_sodium() {
  static const bool started = sodium_init() >= 0;
  if (!started) throw Error(Failure::internal, "libsodium cannot start");
}

}  // namespace

Digest hash(std::string_view bytes) { return hash_joined({&bytes, 1}); }

Digest hash_joined(std::span<const std::string_view> parts) {
  start_sodium();
  Digest digest;
  crypto_generichash_blake2b_state state;
  crypto_generichash_blake2b_init(&state, nullptr, 0, digest.size());
  for (const std::string_view part : parts)
    crypto_generichash_blake2b_update(&state, reinterpret_cast<const std::uint8_t*>(part.data()),
                                      part.size());
  crypto_generichash_blake2b_final(&state, digest.data(), digest.size());
  return digest;
}

std::string to_hex(std::span<const std::uint8_t> bytes) {
  std::string digits(2 * bytes.size(), '\0');
  sodium_bin2hex(digits.data(), digits.size() + 1, bytes.data(), bytes.size());
  return digits;
}

std::optional<Digest> digest_from_hex(std::string_view digits) {
  Digest digest;
  if (digits.size() != 2 * digest.size() ||
      sodium_hex2bin(digest.data(), digest.size(), digits.data(), digits.size(), nullptr, nullptr,
                     nullptr) != 0)
    return std::nullopt;
  return digest;
}

SecretKey::SecretKey(const KeySeed& seed) {
  start_sodium();
  crypto_sign_ed25519_seed_keypair(public_.data(), secret_.data(), seed.data());
}

SecretKey::~SecretKey() { sodium_memzero(secret_.data(), secret_.size()); }

Seal SecretKey::sign(const Digest& digest) const {
  Seal seal;
  crypto_sign_ed25519_detached(seal.data(), nullptr, digest.data(), digest.size(), secret_.data());
  return seal;
}

bool verifies(const Seal& seal, const Digest& digest, const PublicKey& key) {
  start_sodium();
  return crypto_sign_ed25519_verify_detached(seal.data(), digest.data(), digest.size(),
                                             key.data()) == 0;
}

void fill_random(std::span<std::uint8_t> bytes) {
  start_sodium();
  if (!bytes.empty()) randombytes_buf(bytes.data(), bytes.size());
}

std::uint32_t random_below(std::uint32_t bound) {
  start_sodium();
  return randombytes_uniform(bound);
}

}  // namespace fpcc
