// Writes and inspects flat structured values.
#include "consumer/boundary/value.hpp"

#include <limits>

#include "consumer/error.hpp"

namespace fpcc {

Value Value::of(Word number) {
  Value value;
  value.add_number(number);
  return value;
}

Value Value::list(std::span<const Word> numbers) {
  Value value;
  value.open_array();
  for (const Word number : numbers) value.add_number(number);
  value.close_array();
  return value;
}

void Value::add(Item item) {
  if (is_complete()) throw Error(Failure::unusable, "the value is already complete");
  if (items_.size() == std::numeric_limits<Word>::max())
    throw Error(Failure::unusable, "the value has too many items");
  if (!open_.empty()) ++items_[open_.back()].number;
  items_.push_back(item);
}

void Value::open_array() {
  add({Kind::array});
  open_.push_back(static_cast<Word>(items_.size() - 1));
}

void Value::close_array() {
  if (open_.empty()) throw Error(Failure::unusable, "the value has no open array to close");
  items_[open_.back()].extent = static_cast<Word>(items_.size() - open_.back());
  open_.pop_back();
}

std::vector<Word> Value::numbers() const {
  std::vector<Word> found;
  for (const Item& item : items_)
    if (item.kind == Kind::number) found.push_back(item.number);
  return found;
}

std::string Value::path_to(std::size_t item) const {
  constexpr std::size_t longest = 100;
  std::string path;
  for (std::size_t at = 0; at != item;) {
    if (path.size() > longest) return path + "...";
    std::size_t position = 0;
    for (++at; at + items_[at].extent <= item; at += items_[at].extent) ++position;
    path += "[" + std::to_string(position) + "]";
  }
  return path;
}

}  // namespace fpcc
