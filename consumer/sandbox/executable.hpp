// A binary whose proof has been checked, with its native code. It is immutable and cheap to copy,
// so any number of threads can make sandboxes of it.
#pragma once

#include <memory>
#include <string_view>

#include "consumer/loader/loader.hpp"
#include "consumer/trace/crypto.hpp"
#include "machine/translation.hpp"

namespace fpcc {

enum class Engine : std::uint8_t { jit, step };

struct LoadOptions {
  Engine engine = Engine::jit;  // a policy that grants `anywhere` always gets the stepper
  std::string_view lemmas{};    // the lemma file of a binary that carries none
  Loader* loader = nullptr;     // one that has checked the same lemmas before loads much faster
};

class Executable {
 public:
  // Throws Error unless `binary` proves its code safe under `policy`.
  Executable(std::string_view binary, const Policy& policy, const LoadOptions& options = {});

  [[nodiscard]] const Module& module() const { return verified_->module(); }
  [[nodiscard]] const Policy& policy() const { return verified_->policy(); }
  [[nodiscard]] const Digest& binary_hash() const { return binary_hash_; }
  [[nodiscard]] Engine engine() const { return translation_ ? Engine::jit : Engine::step; }

 private:
  friend class Sandbox;
  std::shared_ptr<const VerifiedModule> verified_;
  std::shared_ptr<const Translation> translation_;
  Digest binary_hash_;
};

}  // namespace fpcc
