// The memory that ACSL terms name: addresses, ranges of bytes, and what is stored there.
#include <algorithm>
#include <numeric>

#include "producer/c/lowering/specification.hpp"

namespace fpcc::c {
namespace {

constexpr Word max_table_bytes = 1 << 12;
constexpr std::size_t max_known_runs = 32;  // as many as a load from a table is told about

bool is_range(const Term& sum) {
  return sum.kind == Term::binary && sum.operands[1].kind == Term::range;
}

// The sums with a range on the way to the location, from the last subscript to the first.
std::vector<Term*> ranges_in(Term& place) {
  std::vector<Term*> found;
  for (Term* part = &place; !part->operands.empty() && part->kind != Term::call;
       part = part->operands.data()) {
    if (is_range(*part)) found.push_back(part);
    const bool is_loaded = part->kind == Term::member || part->kind == Term::pointee;
    if (part != &place && is_loaded && is_pointer(*part)) break;
  }
  return found;
}

bool holds_pointers(const Variable& variable) {
  return std::ranges::any_of(variable.initialisers, [](const Initialiser& each) {
    return each.value->kind != Expression::number;
  });
}

std::int64_t cell_at(const std::vector<std::uint8_t>& bytes, std::size_t at, const Type& type) {
  std::uint64_t value = 0;
  for (std::size_t i = at + type.size; i-- > at;)
    value = value << 8 | (i < bytes.size() ? bytes[i] : 0);
  const Word spare = type.is_signed ? 64 - 8 * type.size : 0;
  return static_cast<std::int64_t>(value << spare) >> spare;
}

}  // namespace

void put_bits(std::vector<std::uint8_t>& bytes, const Field& part, std::uint64_t value) {
  const Word count = part.bits == 0 ? 8 * part.type->size : part.bits;
  for (Word i = 0; i < count; ++i) {
    const Word bit = part.first_bit + i;
    const bool is_set = (value >> i & 1) != 0;
    const std::size_t at = part.offset + bit / 8;
    if (at >= bytes.size() && !is_set) continue;
    if (at >= bytes.size()) bytes.resize(at + 1);
    bytes[at] =
        static_cast<std::uint8_t>((bytes[at] & ~(1U << bit % 8)) | (is_set ? 1U << bit % 8 : 0));
  }
}

Formula stored(const Type& type, const Formula& at) {
  const auto element = [](Word width, Formula address) {
    return Formula{Formula::element, width, {std::move(address)}};
  };
  if (type.is_wide()) return scalar_formula(type, element(4, at), element(4, plus(at, number(4))));
  return type.is_signed ? extended(element(type.size, at), type.size) : element(type.size, at);
}

Formula Specification::address(const Term& object) const {
  if (object.kind == Term::pointee) return expression(object.operands[0]);
  if (object.kind == Term::member)
    return plus(address(object.operands[0]), number(object.field->offset));
  if (object.kind != Term::named) sources_.fail(object.location, "this has no address");
  Formula start = bindings_.address(object);
  if (object.variable->never_changes()) (*constants_)[object.variable] = start;
  return start;
}

// A static that never changes stands for its contents, which a host can then see in a contract.
// That is no help where the code hands the table on, or where a load says too little about it.
std::optional<Formula> Specification::constant_at(const Type& type, const Formula& place) const {
  Sum offset(place);
  const Variable* table = nullptr;
  for (const auto& [variable, start] : *constants_)
    if (std::erase(offset.terms, std::pair<Formula, std::int64_t>(start, 1)) > 0) table = variable;
  if (table == nullptr || table->type->size > max_table_bytes || holds_pointers(*table))
    return std::nullopt;
  std::vector<std::uint8_t> bytes;
  for (const auto& [part, value] : table->initialisers) put_bits(bytes, part, value->value);
  std::int64_t stride = 0;
  for (const auto& [term, factor] : offset.terms) stride = std::gcd(stride, factor);
  const std::int64_t first =
      stride == 0 ? offset.constant : (offset.constant % stride + stride) % stride;
  std::vector<std::int64_t> cells;
  std::size_t runs = 0;
  for (std::int64_t at = first; at >= 0 && at + type.size <= table->type->size; at += stride) {
    cells.push_back(cell_at(bytes, static_cast<std::size_t>(at), type));
    if (cells.back() < 0 && !type.is_signed) return std::nullopt;
    if (stride == 0) return number(cells[0]);
    runs += cells.size() == 1 || cells.back() != cells[cells.size() - 2] ? 1 : 0;
  }
  if (cells.empty() || (!bindings_.is_for_host && (table->is_exposed || runs > max_known_runs)))
    return std::nullopt;
  offset.constant = (offset.constant - first) / stride;
  for (auto& [term, factor] : offset.terms) factor /= stride;
  return theory_.look_up(*table, cells, offset.formula());
}

Formula Specification::contents(const Term& object) const {
  const Term* whole = &object;
  Word offset = 0;
  for (; whole->kind == Term::member; whole = whole->operands.data())
    offset += whole->field->offset;
  if (whole != &object && whole->kind != Term::pointee && bindings_.member)
    if (std::optional<Formula> value = bindings_.member(*whole, offset, *object.type))
      return *value;
  const Formula place = address(object);
  if (const Variable* root = root_of(object);
      is_pointer(object) && root != nullptr && root->is_static && holds_pointers(*root))
    sources_.fail(object.location,
                  "in an annotation, a static pointer that has an initialiser is not supported");
  if (std::optional<Formula> known = constant_at(*object.type, place)) return *known;
  return in_state(stored(*object.type, place), {place}, object.location);
}

ByteRange Specification::span(const Term& pointers) const {
  const Formula size = number(pointers.type->stride());
  if (!is_range(pointers) || pointers.op != Operator::add) {
    const Formula start = single(pointers);
    return {start, plus(start, size)};
  }
  const Formula start = single(pointers.operands[0]);
  const std::vector<Term>& ends = pointers.operands[1].operands;
  return {plus(start, times(size, single(ends[0]))),
          plus(start, times(size, plus(single(ends[1]), number(1))))};
}

ByteRange Specification::bytes_of(const Term& place) const {
  Term corner = place;
  const std::vector<Term*> sums = ranges_in(corner);
  if (place.kind == Term::pointee && sums.size() == (is_range(place.operands[0]) ? 1 : 0))
    return span(place.operands[0]);
  if (sums.size() > 2 || (sums.size() == 2 && sums[0]->type->stride() != place.type->size))
    sources_.fail(place.location, "a location with these ranges is not supported");
  std::vector<Term> ranges;
  for (Term* sum : sums) {
    ranges.push_back(sum->operands[1]);
    sum->operands[1] = ranges.back().operands[0];
  }
  ByteRange bytes{address(corner), plus(address(corner), number(place.type->size))};
  for (std::size_t i = 0; i < sums.size(); ++i) {
    bytes.width = normalised(minus(bytes.high, bytes.low));
    bytes.stride = sums[i]->type->stride();
    sums[i]->operands[1] = ranges[i].operands[1];
    bytes.high = plus(address(corner), number(place.type->size));
  }
  if (bytes.width == number(bytes.stride)) return {bytes.low, bytes.high};
  return bytes;
}

Validity Specification::validity(const Term& valid) const {
  const Term& pointer = pointer_of(valid);
  Sum start(single(pointer));
  start.constant = 0;
  const ByteRange bytes = span(valid.operands[0]);
  if (start.terms.size() > 1) start.terms.resize(1);  // the pointer is written first
  return {&pointer, start.formula(), normalised(minus(bytes.high, start.formula())),
          normalised(at_most(start.formula(), bytes.low))};
}

}  // namespace fpcc::c
