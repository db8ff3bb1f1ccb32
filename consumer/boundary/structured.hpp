// Turns Values into heap words and back. Neither direction recurs on the C++ stack.
#pragma once

#include <cstdint>
#include <vector>

#include "consumer/boundary/shape_layout.hpp"
#include "consumer/boundary/value.hpp"
#include "machine/memory.hpp"

namespace fpcc {

// The words that will lie in the heap from `start` up. The allocation pointer comes after them.
struct HeapImage {
  Word start = 0;
  std::vector<Word> words{};
};

// Returns a word that has the shape. Throws Failure::unusable if the value is of another type, and
// Failure::refused if the heap cannot hold it.
Word build_value(const ShapeLayout& layout, const Value& value, HeapImage& heap);

// Reads only the words from `start` up to `limit`, which must be mapped, and believes none of them.
// Throws Failure::refused if `word` does not have the shape or unfolds into more than `max_items`.
Value read_value(const ShapeLayout& layout, Word word, const GuestMemory& memory, Word start,
                 Word limit, std::uint64_t max_items);

}  // namespace fpcc
