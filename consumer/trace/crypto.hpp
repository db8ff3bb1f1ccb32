// Hashes (BLAKE2b-256) and signatures (Ed25519), from libsodium.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace fpcc {

using Digest = std::array<std::uint8_t, 32>;
using PublicKey = std::array<std::uint8_t, 32>;
using KeySeed = std::array<std::uint8_t, 32>;
using Seal = std::array<std::uint8_t, 64>;  // an Ed25519 signature; `Signature` is an entry point's

inline std::string_view as_text(std::span<const std::uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

Digest hash(std::string_view bytes);
Digest hash_joined(std::span<const std::string_view> parts);

std::string to_hex(std::span<const std::uint8_t> bytes);
std::optional<Digest> digest_from_hex(std::string_view digits);

class SecretKey {
 public:
  explicit SecretKey(const KeySeed& seed);
  SecretKey(const SecretKey&) = default;
  SecretKey& operator=(const SecretKey&) = default;
  ~SecretKey();

  [[nodiscard]] const PublicKey& public_key() const { return public_; }
  [[nodiscard]] Seal sign(const Digest& digest) const;

 private:
  std::array<std::uint8_t, 64> secret_{};
  PublicKey public_{};
};

bool verifies(const Seal& seal, const Digest& digest, const PublicKey& key);

// From the system's generator.
void fill_random(std::span<std::uint8_t> bytes);
std::uint32_t random_below(std::uint32_t bound);

}  // namespace fpcc
