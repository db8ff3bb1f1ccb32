#include "producer/prover/likely_types.hpp"

#include <algorithm>

namespace fpcc::prover {
namespace {

bool has(const Shapes& shapes, const Formula& shape) {
  return std::ranges::find(shapes, shape) != shapes.end();
}

bool has_pointer(const Formula& shape) {
  return shape.kind == Formula::ref_shape || std::ranges::any_of(shape.operands, has_pointer);
}

bool can_be_unboxed(const Formula& shape) {
  if (shape.kind == Formula::ref_shape || shape.kind == Formula::self_shape) return false;
  if (shape.kind == Formula::union_shape)
    return std::ranges::any_of(shape.operands, can_be_unboxed);
  return std::ranges::all_of(shape.operands, can_be_unboxed);
}

// Adds the types that the word at `offset` has in any variant.
void add_fields(const Formula& shape, std::int64_t offset, Shapes& fields,
                std::size_t unrollings = 2) {
  if (shape.kind == Formula::ref_shape) {
    const Formula& field = shape.operands[0];
    if (offset == 0 && has_pointer(field) && !has(fields, field)) fields.push_back(field);
  } else if (shape.kind == Formula::rec_shape) {
    if (unrollings > 0) add_fields(obligations::unrolled(shape), offset, fields, unrollings - 1);
  } else {
    for (const Formula& operand : shape.operands)
      add_fields(operand, shape.kind == Formula::offset_shape ? offset - shape.value : offset,
                 fields, unrollings);
  }
}

}  // namespace

void LikelyTypes::declare(const Formula& shape) {
  if (!has_pointer(shape) || has(declared_, shape)) return;
  declared_.push_back(shape);
  if (can_be_unboxed(shape)) unboxed_.push_back(shape);
  Shapes inner;
  obligations::collect_recursive(shape, inner);
  for (const Formula& each : inner) declare(each);
}

Shapes LikelyTypes::of(Term value) const {
  const auto found = likely_.find(value);
  return found == likely_.end() || found->second.empty() ? unboxed_ : found->second;
}

Shapes LikelyTypes::of_all(const obligations::Terms& values) const {
  Shapes common = of(values.at(0));
  for (Term value : values)
    std::erase_if(common,
                  [shapes = of(value)](const Formula& shape) { return !has(shapes, shape); });
  return common;
}

Shapes LikelyTypes::of_field(Term record, std::int64_t offset) const {
  Shapes fields;
  for (const Formula& shape : of(record)) add_fields(shape, offset, fields);
  return fields;
}

}  // namespace fpcc::prover
