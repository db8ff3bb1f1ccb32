// Gives each instruction its offset, and lengthens the branches that cannot reach their targets.
#pragma once

#include <vector>

#include "producer/assembler/instruction_syntax.hpp"

namespace fpcc::assembly {

class CodeLayout {
 public:
  CodeLayout(std::vector<Item> items, std::size_t statements, Word constant_words);

  // The number of statements gives the end of the code.
  [[nodiscard]] Word offset_of(std::size_t statement) const {
    return statement_offsets_[statement];
  }
  [[nodiscard]] Word offset_of(const Label& label) const;
  [[nodiscard]] std::vector<Word> words(const Source& source) const;

 private:
  void place_items();
  bool lengthen_beyond(std::int64_t reach);
  [[nodiscard]] std::int64_t distance(const Target& target, Word from) const;

  std::vector<Item> items_;
  std::vector<bool> is_long_;
  std::vector<Word> item_offsets_;
  std::vector<Word> statement_offsets_;
  Word constant_words_;
};

}  // namespace fpcc::assembly
