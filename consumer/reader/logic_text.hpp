// Reads the built-in logic text, which states every type and leaves nothing to inference.
#pragma once

#include <map>

#include "consumer/kernel/environment.hpp"

namespace fpcc {

// The primitives and all of policy/logic, checked.
class Logic {
 public:
  explicit Logic(Budget& budget);
  void read(std::string_view source_name, std::string_view text);  // further declarations
  const kernel::Term* read_term(std::string_view text);            // closed, and not yet checked
  [[nodiscard]] const kernel::Constant* find(std::string_view name) const;  // or null

  kernel::Environment environment;
  std::map<std::string_view, const kernel::Constant*> constants;
};

// A balanced tree of `ifle` that gives choices[key - first], or the nearer end if there is none.
const kernel::Term* select(kernel::Terms& terms, const Logic& logic, const kernel::Term* type,
                           const kernel::Term* key, std::size_t first,
                           std::span<const kernel::Term* const> choices);

}  // namespace fpcc
