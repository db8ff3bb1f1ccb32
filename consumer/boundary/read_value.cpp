// Reads a structured result. Under a policy with unchecked results the heap may hold anything, and
// even a well-typed value may share its parts so much that it unfolds without bound.
#include <algorithm>

#include "consumer/boundary/structured.hpp"
#include "consumer/error.hpp"
#include "consumer/io/text.hpp"

namespace fpcc {
namespace {

// Work is capped too, because a type can have many variants and tags that yield no item.
constexpr std::uint64_t work_per_item = 16;

class Reader {
 public:
  Reader(const ShapeLayout& layout, const GuestMemory& memory, Word start, Word limit,
         std::uint64_t max_items)
      : layout_(layout), memory_(memory), start_(start), limit_(limit), max_items_(max_items) {}

  Value run(Word word) {
    pending_.push_back({Task::whole, word, 0});
    while (!pending_.empty()) {
      const Task task = pending_.back();
      pending_.pop_back();
      if (task.kind == Task::close) {
        value_.close_array();
      } else {
        read(task);
      }
      if (value_.items().size() + pending_.size() > max_items_ ||
          work_ / work_per_item > max_items_)
        throw Error(Failure::refused,
                    "it is cyclic, or has more than " + std::to_string(max_items_) + " items");
    }
    return std::move(value_);
  }

 private:
  struct Task {
    enum Kind : std::uint8_t { whole, rest_of_list, close };
    Kind kind;
    Word word;
    Word type;
  };

  [[nodiscard]] Word load(Word pointer, const Field& field) const {
    return memory_.read(4 * static_cast<std::uint64_t>(pointer + field.offset), 4);
  }

  bool meets(const Variant& variant, Word word) {
    work_ += 1 + variant.fields.size();
    if (variant.constant) return word == *variant.constant;
    return std::ranges::all_of(variant.fields, [&](const Field& field) {
      const std::int64_t address = word + field.offset;
      return start_ <= address && address < limit_ &&
             (!field.tag || load(word, field) == field.tag);
    });
  }

  void open() {
    value_.open_array();
    pending_.push_back({Task::close, 0, 0});
  }

  void schedule(const Variant& variant, Word word, bool has_tags, const Field* tail = nullptr) {
    for (auto field = variant.fields.rbegin(); field != variant.fields.rend(); ++field)
      if (&*field != tail && (has_tags || !field->tag))
        pending_.push_back({Task::whole, load(word, *field), static_cast<Word>(field->type)});
  }

  void read(const Task& task) {
    const WordType& type = layout_[task.type];
    const auto variant = std::ranges::find_if(
        type.variants, [&](const Variant& candidate) { return meets(candidate, task.word); });
    if (variant == type.variants.end())
      throw Error(Failure::refused,
                  "the word " + hexadecimal(task.word) + " does not have the declared type");
    const bool is_empty =
        type.spelling != WordType::literal && &*variant != &type.variants[type.node];
    if (type.spelling == WordType::list) {
      if (task.kind == Task::whole) open();
      if (!is_empty) read_list_node(*variant, variant->fields[type.tail], task);
    } else if (is_empty) {
      value_.add_null();
    } else if (variant->fields.empty()) {
      value_.add_number(task.word);
    } else {
      open();
      schedule(*variant, task.word, type.spelling == WordType::literal);
    }
  }

  void read_list_node(const Variant& node, const Field& tail, const Task& task) {
    pending_.push_back({Task::rest_of_list, load(task.word, tail), task.type});
    if (std::ranges::count_if(node.fields, [](const Field& field) { return !field.tag; }) > 2)
      open();
    schedule(node, task.word, false, &tail);
  }

  const ShapeLayout& layout_;
  const GuestMemory& memory_;
  Word start_;
  Word limit_;
  std::uint64_t max_items_;
  std::uint64_t work_ = 0;
  std::vector<Task> pending_;
  Value value_;
};

}  // namespace

Value read_value(const ShapeLayout& layout, Word word, const GuestMemory& memory, Word start,
                 Word limit, std::uint64_t max_items) {
  return Reader(layout, memory, start, limit, max_items).run(word);
}

}  // namespace fpcc
