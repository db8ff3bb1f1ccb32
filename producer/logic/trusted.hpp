// The real kernel, holding the trusted logic and whatever is added to it, seen in named terms.
#pragma once

#include <map>
#include <string>

#include "consumer/reader/declarations.hpp"
#include "producer/logic/encode.hpp"

namespace fpcc::logic {

// Use it on a large stack (run_with_stack) if terms may be deep.
class Theory {
 public:
  Theory();

  // Has the kernel check the declaration, and keeps it. Throws Error.
  Encoded add(const Declaration& declaration);
  void add(Encoded& declaration);

  // Null if there is none. Its role, arity, owner, parameters and position say how it computes.
  [[nodiscard]] const kernel::Constant* find(std::string_view name) const;
  [[nodiscard]] const Names& names() const { return names_; }

  // A kernel term in named form; `scope` names its free variables, outermost first. Use it on a
  // constant's type, value or rules.
  static Term named(const kernel::Term* term, std::vector<Term> scope = {});

 private:
  Budget budget_;
  Logic logic_;
  kernel::Environment environment_;
  Names names_;
  std::map<std::string, const kernel::Constant*, std::less<>> constants_;
};

}  // namespace fpcc::logic
