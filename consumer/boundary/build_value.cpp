// Builds a structured argument from the top down. Every word of it is written exactly once, with a
// word that meets one variant of its type.
#include <algorithm>
#include <limits>

#include "consumer/boundary/structured.hpp"
#include "consumer/error.hpp"

namespace fpcc {
namespace {

constexpr std::int64_t largest_word = std::numeric_limits<Word>::max();

class Builder {
 public:
  Builder(const ShapeLayout& layout, const Value& value, HeapImage& heap)
      : layout_(layout), value_(value), items_(value.items()), heap_(heap) {}

  Word run() {
    pending_.push_back({0, 0, at_root});
    while (!pending_.empty()) {
      const Task task = pending_.back();
      pending_.pop_back();
      const WordType& type = layout_[task.type];
      if (type.variants.empty()) throw Error(Failure::refused, "no value of its type can be built");
      switch (type.spelling) {
        case WordType::literal: build_literal(type, task); break;
        case WordType::compact: build_compact(type, task); break;
        case WordType::list: build_list(type, task); break;
      }
    }
    return root_;
  }

 private:
  static constexpr std::size_t at_root = ~std::size_t{0};

  struct Task {
    std::size_t type;
    std::size_t item;
    std::size_t cell;  // where the word goes: an index into the heap image, or at_root
  };

  void put(std::size_t cell, Word word) { (cell == at_root ? root_ : heap_.words[cell]) = word; }

  [[noreturn]] void mismatch(std::size_t item, const std::string& expected) const {
    const std::string path = value_.path_to(item);
    throw Error(Failure::unusable, "expected " + expected + (path.empty() ? "" : " at " + path));
  }

  [[nodiscard]] bool is_array_of(std::size_t item, std::size_t count) const {
    return items_[item].kind == Value::Kind::array && items_[item].number == count;
  }

  // Allocates the variant's fields and writes its tags. Returns the cell of its first field.
  std::size_t place(const Variant& variant, std::size_t cell) {
    const std::size_t first = heap_.words.size();
    if (variant.constant) {
      put(cell, *variant.constant);
      return first;
    }
    const std::int64_t address = heap_.start + std::ssize(heap_.words);
    const std::int64_t size = variant.fields.back().offset - variant.fields[0].offset + 1;
    const std::int64_t pointer = address - variant.fields[0].offset;
    if (address + size > largest_word) throw Error(Failure::refused, "it does not fit in the heap");
    if (pointer < 0 || pointer > largest_word)
      throw Error(Failure::refused, "its type has an offset that reaches outside the heap");
    heap_.words.resize(first + static_cast<std::size_t>(size));
    put(cell, static_cast<Word>(pointer));
    for (const Field& field : variant.fields)
      if (field.tag) put(cell_of(variant, field, first), *field.tag);
    return first;
  }

  static std::size_t cell_of(const Variant& variant, const Field& field, std::size_t first) {
    return first + static_cast<std::size_t>(field.offset - variant.fields[0].offset);
  }

  // Places a variant whose fields, other than tags and `tail`, are the items from `item` on.
  std::size_t place_node(const Variant& node, std::size_t cell, std::size_t item, bool has_tags,
                         const Field* tail = nullptr) {
    const std::size_t first = place(node, cell);
    for (const Field& field : node.fields) {
      if (&field == tail || (field.tag && !has_tags)) continue;
      if (!field.tag) pending_.push_back({field.type, item, cell_of(node, field, first)});
      item += items_[item].extent;
    }
    return first;
  }

  static std::size_t untagged(const Variant& node) {
    return static_cast<std::size_t>(
        std::ranges::count_if(node.fields, [](const Field& field) { return !field.tag; }));
  }

  [[nodiscard]] bool spells(const Variant& variant, std::size_t item) const {
    const auto is_number = [&](std::size_t at, const std::optional<Word>& wanted) {
      return items_[at].kind == Value::Kind::number && (!wanted || items_[at].number == *wanted);
    };
    if (variant.fields.empty()) return is_number(item, variant.constant);
    if (!is_array_of(item++, variant.fields.size())) return false;
    for (const Field& field : variant.fields) {
      if (field.tag && !is_number(item, field.tag)) return false;
      item += items_[item].extent;
    }
    return true;
  }

  static std::string spelled(const Variant& variant) {
    if (variant.constant) return std::to_string(*variant.constant);
    if (variant.fields.empty()) return "a number";
    std::string text;
    for (const Field& field : variant.fields)
      text += (text.empty() ? "[" : ", ") + (field.tag ? std::to_string(*field.tag) : "_");
    return text + "]";
  }

  void build_literal(const WordType& type, const Task& task) {
    const auto chosen = std::ranges::find_if(
        type.variants, [&](const Variant& variant) { return spells(variant, task.item); });
    if (chosen == type.variants.end()) {
      std::string choices;
      for (const Variant& variant : type.variants)
        choices += (choices.empty() ? "" : " or ") + spelled(variant);
      mismatch(task.item, choices);
    }
    if (chosen->fields.empty()) return put(task.cell, items_[task.item].number);
    place_node(*chosen, task.cell, task.item + 1, true);
  }

  void build_compact(const WordType& type, const Task& task) {
    const Variant& node = type.variants[type.node];
    if (type.empty && items_[task.item].kind == Value::Kind::null) {
      place(type.variants[*type.empty], task.cell);
    } else if (is_array_of(task.item, untagged(node))) {
      place_node(node, task.cell, task.item + 1, false);
    } else {
      mismatch(task.item, (type.empty ? "null or an array of " : "an array of ") +
                              std::to_string(untagged(node)));
    }
  }

  void build_list(const WordType& type, const Task& task) {
    if (items_[task.item].kind != Value::Kind::array) mismatch(task.item, "an array");
    const Variant& node = type.variants[type.node];
    const Field& tail = node.fields[type.tail];
    const std::size_t width = untagged(node) - 1;
    const std::size_t end = task.item + items_[task.item].extent;
    std::size_t cell = task.cell;
    for (std::size_t item = task.item + 1; item < end; item += items_[item].extent) {
      if (width > 1 && !is_array_of(item, width))
        mismatch(item, "an array of " + std::to_string(width));
      cell = cell_of(node, tail, place_node(node, cell, item + (width > 1), false, &tail));
    }
    place(type.variants[1 - type.node], cell);
  }

  const ShapeLayout& layout_;
  const Value& value_;
  std::span<const Value::Item> items_;
  HeapImage& heap_;
  std::vector<Task> pending_;
  Word root_ = 0;
};

}  // namespace

Word build_value(const ShapeLayout& layout, const Value& value, HeapImage& heap) {
  if (!value.is_complete()) throw Error(Failure::unusable, "the value is not complete");
  return Builder(layout, value, heap).run();
}

}  // namespace fpcc
