// Seeded signatures, formulas and arguments, including ones that no source text would give.
#pragma once

#include <deque>
#include <random>

#include "consumer/boundary/prepared_entry.hpp"

namespace fpcc::test {

class RandomSignatures {
 public:
  explicit RandomSignatures(unsigned seed) : random_(seed) {}
  std::int64_t between(std::int64_t low, std::int64_t high);  // both included
  bool one_in(std::int64_t n) { return between(1, n) == 1; }

  // A plain one has only what Boundary::try_enter handles.
  Signature signature(bool is_plain);
  Formula condition(int depth);  // over the last signature

  // They are usually of the right types. Buffers are slices of `area`.
  std::vector<Argument> arguments(const PreparedEntry& entry, std::span<std::uint8_t> area);

 private:
  template <class Item>
  Item pick(const std::vector<Item>& items) {
    return items[static_cast<std::size_t>(between(0, std::ssize(items) - 1))];
  }
  Formula plain_length();
  Formula expression(int depth);
  Formula shape(int depth, int binders);
  void add_value(Value& value, const ShapeLayout& layout, std::size_t type, int depth);
  void add_fields(Value& value, const ShapeLayout& layout, const WordType& type,
                  const Variant& variant, int depth);

  std::mt19937_64 random_;
  std::vector<std::int64_t> slots_;
  std::vector<std::int64_t> scalars_;
  std::vector<std::int64_t> buffers_;
  std::deque<Value> values_;
};

}  // namespace fpcc::test
