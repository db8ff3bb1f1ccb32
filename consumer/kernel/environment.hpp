// The kernel's interface. A Constant exists only once its declaration has been checked here.
// Each function throws Failure::rejected or Failure::exhausted.
#pragma once

#include <string>

#include "consumer/kernel/checker.hpp"

namespace fpcc::kernel {

using Constants = std::vector<const Constant*>;

struct Inductive {
  struct Constructor {
    std::string name;
    const Term* type;  // under the parameters, then a variable for the family applied to them
  };
  std::string name;
  const Term* type;  // a pi for each parameter and index, then Prop or Type
  std::size_t parameters;
  std::vector<Constructor> constructors;
};

class Environment {
 public:
  // Holds the primitives. This alone can be given axioms.
  explicit Environment(Budget& budget);
  // Builds on `base`, which must outlive it.
  Environment(const Environment& base, Budget& budget)
      : terms(budget), builtins_(base.builtins_), declared_(base.declared_) {}

  const Constant* define(std::string_view name, const Term* type, const Term* value);
  const Constant* prove(std::string_view name, const Term* type, const Term* value);  // opaque
  const Constant* assume(std::string_view name, const Term* type);
  // The family, its constructors, `.ind`, and `.rec` if it may be eliminated into data.
  Constants declare(const Inductive& inductive);

  [[nodiscard]] const Constants& primitives() const { return primitives_; }
  [[nodiscard]] const Builtins& builtins() const { return builtins_; }

  Terms terms;

 private:
  Constant* add(Constant::Role role, std::string_view name, const Term* type);
  const Constant* add_checked(Constant::Role role, std::string_view name, const Term* type,
                              const Term* value);

  Builtins builtins_;
  Constants primitives_;
  std::size_t declared_ = 0;
};

}  // namespace fpcc::kernel
