// Decides whether a binary may run. Only this can make a VerifiedModule, and nothing else runs.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "consumer/kernel/budget.hpp"
#include "consumer/reader/module.hpp"

namespace fpcc {

class VerifiedModule {
 public:
  [[nodiscard]] const Module& module() const { return module_; }
  [[nodiscard]] const Policy& policy() const { return policy_; }

 private:
  friend class Loader;
  VerifiedModule(Module module, Policy policy)
      : module_(std::move(module)), policy_(std::move(policy)) {}
  Module module_;
  Policy policy_;
};

// Remembers the lemmas that it has checked. Use it from one thread at a time.
class Loader {
 public:
  explicit Loader(CheckLimits limits = {});
  ~Loader();

  // `shared_lemmas` is the lemma file of a binary that does not carry its own. Throws Error.
  VerifiedModule load(std::string_view bytes, const Policy& policy,
                      std::string_view shared_lemmas = {});

 private:
  struct Checked;
  CheckLimits limits_;
  std::unique_ptr<Checked> checked_;
};

}  // namespace fpcc
