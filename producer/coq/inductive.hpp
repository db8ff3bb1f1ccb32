// Writes an inductive family for Coq, with eliminators of exactly the kernel's types.
#pragma once

#include "consumer/kernel/environment.hpp"
#include "producer/coq/names.hpp"

namespace fpcc::coq {

// The names of the parameters and fields: first for the family, then for each constructor.
using BinderNames = std::vector<std::vector<std::string>>;

struct InductiveText {
  std::string family;
  std::string eliminators;
};

// `declared` is what Environment::declare gave.
InductiveText write_inductive(const kernel::Constants& declared, const kernel::Builtins& builtins,
                              const Names& names, Budget& budget, BinderNames binders = {});

}  // namespace fpcc::coq
