// Seeded arguments for any entry point.
#pragma once

#include <algorithm>
#include <deque>
#include <random>

#include "consumer/boundary/prepared_entry.hpp"

namespace fpcc::test {

class Random {
 public:
  explicit Random(std::uint64_t seed) : random_(seed) {}
  std::int64_t between(std::int64_t low, std::int64_t high);  // both included
  std::size_t below(std::size_t count) { return random_() % count; }
  bool one_in(std::int64_t n) { return between(1, n) == 1; }
  template <class Item>
  Item pick(const std::vector<Item>& items) {
    return items[static_cast<std::size_t>(between(0, std::ssize(items) - 1))];
  }

  template <class Items>
  void shuffle(Items& items) {
    std::shuffle(items.begin(), items.end(), random_);
  }

 private:
  std::mt19937_64 random_;
};

class RandomArguments : public Random {
 public:
  using Random::Random;

  // They are usually of the right types. Buffers are slices of `area`.
  std::vector<Argument> arguments(const PreparedEntry& entry, std::span<std::uint8_t> area);

 private:
  void add_value(Value& value, const ShapeLayout& layout, std::size_t type, int depth);
  void add_fields(Value& value, const ShapeLayout& layout, const WordType& type,
                  const Variant& variant, int depth);

  std::deque<Value> values_;
};

}  // namespace fpcc::test
