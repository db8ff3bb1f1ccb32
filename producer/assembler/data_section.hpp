// The bytes of .constants or .data, and the directives that add to them.
#pragma once

#include <string>
#include <vector>

#include "producer/assembler/symbols.hpp"

namespace fpcc::assembly {

bool is_data_directive(const std::string& directive);

class DataSection {
 public:
  // Pads to a word, since a label is a word address. The label must outlive this object.
  void place(Label& label);
  // Reads the operands of a directive for which is_data_directive holds.
  void read(const std::string& directive, Cursor& cursor, const Symbols& symbols);

  [[nodiscard]] Word size_in_words() const { return static_cast<Word>((size_ + 3) / 4); }
  [[nodiscard]] Segment segment(Region region, Word base) const;

 private:
  void append(Word value, unsigned bytes);

  std::vector<Word> words_;  // without the zeros at the end
  std::size_t size_ = 0;     // in bytes
  std::vector<Label*> last_labels_;
};

}  // namespace fpcc::assembly
