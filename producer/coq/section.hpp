// Reads a section of declarations without checking them, which the consumer's reader cannot do.
#pragma once

#include <optional>

#include "consumer/reader/bytes.hpp"
#include "consumer/reader/declarations.hpp"

namespace fpcc::coq {

struct Unchecked {
  DeclarationForm form;
  kernel::Inductive heading;  // of a definition or lemma, only the name and the type
  const kernel::Term* value;
};

class Section {
 public:
  // Appends to `table` the constants that the section names from the logic.
  Section(std::string_view bytes, const Logic& logic, kernel::Constants& table);

  // The caller appends what this declares to the table. Throws Failure::malformed.
  std::optional<Unchecked> next(kernel::Terms& terms);

 private:
  Bytes bytes_;
  const kernel::Constants& table_;
};

}  // namespace fpcc::coq
