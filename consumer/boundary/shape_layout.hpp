// A shape of policy/logic/types.logic, unfolded into the alternatives that a word can meet it by.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "consumer/reader/module.hpp"

namespace fpcc {

struct Field {
  std::int64_t offset = 0;
  std::size_t type = 0;       // an index into the ShapeLayout
  std::optional<Word> tag{};  // set when the type is a single constant
};

// A constant, a pointer to fields, or with neither any word.
struct Variant {
  std::optional<Word> constant{};
  std::vector<Field> fields{};  // by ascending offset
};

struct WordType {
  // How a Value spells the type.
  enum Spelling : std::uint8_t {
    literal,  // a number, or an array of all the fields of a variant
    compact,  // `node` as an array without its tags; `empty`, if there is one, as null
    list,     // an array of the nodes along the field `tail`, each without its tags and tail
  };
  std::vector<Variant> variants{};
  Spelling spelling = literal;
  std::size_t node = 0;
  std::optional<std::size_t> empty{};
  std::size_t tail = 0;
};

using ShapeLayout = std::vector<WordType>;  // the first is the whole shape

// Whatever meets a variant has the shape. Throws Failure::refused for a shape that is ill-formed,
// recurs other than behind a reference, or unfolds into too much.
ShapeLayout lay_out(const Formula& shape);

}  // namespace fpcc
