// A structured argument or result: null, a word, or an array of values. It is stored flat, so that
// no depth of nesting makes copying, comparing or destroying it recursive.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "machine/layout.hpp"

namespace fpcc {

class Value {
 public:
  enum class Kind : std::uint8_t { null, number, array };

  // An array's first element is the item after it; an item's next sibling is `extent` items on.
  struct Item {
    Kind kind = Kind::null;
    Word number = 0;  // for an array, how many elements it has
    Word extent = 1;
    bool operator==(const Item&) const = default;
  };

  static Value of(Word number);
  static Value list(std::span<const Word> numbers);

  // These write the value from left to right. Misuse is Failure::unusable.
  void add_null() { add({Kind::null}); }
  void add_number(Word number) { add({Kind::number, number}); }
  void open_array();
  void close_array();

  [[nodiscard]] bool is_complete() const { return !items_.empty() && open_.empty(); }
  [[nodiscard]] std::span<const Item> items() const { return items_; }
  [[nodiscard]] std::vector<Word> numbers() const;            // all of them, from left to right
  [[nodiscard]] std::string path_to(std::size_t item) const;  // "[2][0]"
  bool operator==(const Value&) const = default;

 private:
  void add(Item item);

  std::vector<Item> items_;
  std::vector<Word> open_;
};

}  // namespace fpcc
