// C's types, as a 32-bit machine lays them out. Enumerations and typedefs are already resolved.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "machine/layout.hpp"

namespace fpcc::c {

struct Type;

struct Field {
  std::string name{};
  const Type* type = nullptr;
  Word offset = 0;
  // A bit-field starts `first_bit` bits into the byte at `offset`.
  Word first_bit = 0;
  Word bits = 0;

  [[nodiscard]] Word size() const;  // the bytes that it touches
};

struct Type {
  enum Kind : std::uint8_t { nothing, boolean, integer, pointer, array, record };
  Kind kind = nothing;
  Word size = 0;
  bool is_signed = false;
  const Type* target = nullptr;  // of a pointer, or the element of an array
  bool is_target_const = false;
  Word alignment = 1;
  std::vector<Field> fields{};

  [[nodiscard]] bool is_scalar() const {
    return kind == boolean || kind == integer || kind == pointer;
  }
  [[nodiscard]] bool is_wide() const { return kind == integer && size == 8; }
  // How far a pointer of this type moves for each 1 that is added to it.
  [[nodiscard]] Word stride() const { return target->kind == nothing ? 1 : target->size; }
};

inline Word Field::size() const { return bits == 0 ? type->size : (first_bit + bits + 7) / 8; }

// Owns the types of one source.
class Types {
 public:
  Type* add(Type type) { return &all_.emplace_back(std::move(type)); }

  const Type* nothing() { return basic(Type::nothing, 0, false); }
  const Type* boolean() { return basic(Type::boolean, 1, false); }
  const Type* integer(Word size, bool is_signed) { return basic(Type::integer, size, is_signed); }
  const Type* pointer_to(const Type* target, bool is_const = false) {
    const Type*& type = pointers_[{target, is_const}];
    if (type == nullptr) type = add({Type::pointer, 4, false, target, is_const, 4});
    return type;
  }

  const Type* promoted(const Type* type) { return type->size < 4 ? integer(4, true) : type; }
  // The usual arithmetic conversions.
  const Type* common(const Type* a, const Type* b) {
    a = promoted(a);
    b = promoted(b);
    if (a->size != b->size) return a->size > b->size ? a : b;
    return a->is_signed ? b : a;
  }

 private:
  const Type* basic(Type::Kind kind, Word size, bool is_signed) {
    const Type*& type = basic_[{kind, size, is_signed}];
    if (type == nullptr)
      type = add({kind, size, is_signed, nullptr, false, std::max<Word>(size, 1)});
    return type;
  }

  std::deque<Type> all_;
  std::map<std::tuple<Type::Kind, Word, bool>, const Type*> basic_;
  std::map<std::pair<const Type*, bool>, const Type*> pointers_;
};

}  // namespace fpcc::c
