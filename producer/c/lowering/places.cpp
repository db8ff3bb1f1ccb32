// Objects and their parts: where they are, and reading, writing, copying and initialising them.
#include <algorithm>

#include "producer/c/lowering/lowerer.hpp"

namespace fpcc::c {
namespace {

constexpr std::size_t max_unrolled_leaves = 32;

bool is_row(const Expression& object) {
  return object.kind == Expression::pointee && object.type->kind == Type::array;
}

}  // namespace

// Gives the scope that was current before.
ScopeId Lowerer::open_scope() {
  module.outer_scopes.push_back(scope_);
  return std::exchange(scope_, static_cast<ScopeId>(module.outer_scopes.size() - 1));
}

Lowerer::Place Lowerer::new_place(const Type* type, const std::string& name, bool needs_address) {
  if (type->kind == Type::nothing) return {type};
  if (needs_address || !type->is_scalar())
    return {type, address(lowering_.add(
                      {Object::local, name, type->size, false, true, scope_, widths_in(*type)}))};
  const VariableId variable = new_variable(name);
  if (type->is_wide()) new_variable(name.empty() ? name : '(' + name + " >> 32)");
  return {type, none, variable};
}

Lowerer::Place Lowerer::place_of(const Variable& variable) {
  if (variable.is_static) return {variable.type, address(lowering_.static_object(variable))};
  const auto [known, is_new] = frame_->places.try_emplace(&variable);
  if (is_new) known->second = new_place(variable.type, variable.name, variable.is_address_taken);
  return known->second;
}

Lowerer::Place Lowerer::part_of(const Place& whole, const Field& field) {
  if (whole.pointer == none) return whole;
  return {field.type,    offset(whole.pointer, field.offset), none, field.first_bit, field.bits,
          whole.named_at};
}

Lowerer::Place Lowerer::place(const Expression& expression) {
  const Nesting nesting(depth_, sources_, expression.location);
  Place found{expression.type};
  switch (expression.kind) {
    case Expression::literal: initialise(*expression.variable); [[fallthrough]];
    case Expression::named: found = place_of(*expression.variable); break;
    case Expression::member:
      found = part_of(place(*expression.operands[0]), *expression.field);
      break;
    case Expression::pointee: {
      // In `m[i][j]`, the row is the object that j must stay inside.
      const Expression& sum = *expression.operands[0];
      const Expression* row =
          sum.kind == Expression::binary && sum.operands[0]->kind == Expression::decay
              ? sum.operands[0]->operands[0]
              : nullptr;
      if (row != nullptr && is_row(*row)) {
        const Value start = address_of(*row, true);
        found.pointer =
            move_pointer(sum.op, *sum.type, start, *sum.operands[1]->type, value(*sum.operands[1]));
      } else {
        found.pointer = value(sum).low;
      }
      break;
    }
    default: found.pointer = value(expression).low;
  }
  at(expression.location);
  found.named_at = location;
  return found;
}

// A pointer to a member may not leave it. One to a struct's first member may go back to the whole.
Value Lowerer::address_of(const Expression& object, bool is_subscripted) {
  if (object.kind == Expression::pointee && !is_subscripted) return value(*object.operands[0]).low;
  const Place found = place(object);
  const bool is_part =
      is_subscripted || (object.kind == Expression::member &&
                         (object.field->offset != 0 || object.type->kind != Type::record));
  if (!is_part || object.type->size == 0) return found.pointer;
  demand_access(Demand::member, found.pointer, number(object.type->size), location);
  const Value part = narrow(found.pointer, object.type->size);
  if (function[part].name.empty()) function[part].name = sources_.excerpt(location);
  return part;
}

std::uint32_t Lowerer::demand(Demand::Kind kind, Location where, const std::string& callee) {
  return module.add({kind, where, scope_, calls_, callee, kind == Demand::write});
}

Demand& Lowerer::demand_access(Demand::Kind kind, Value pointer, Formula bytes, Location where,
                               const std::string& callee) {
  if (kind == Demand::write && !assignable_.empty()) {
    const Formula start = exact_address(function, pointer);
    note_write(pointer, {start, plus(start, bytes)}, where);
  }
  append({.op = Op::access,
          .operands = {pointer},
          .demand = demand(kind, where, callee),
          .claim = std::move(bytes)});
  return module.demands.back();
}

Value Lowerer::read_bytes(Value pointer, Word count) {
  if (count != 3) return add({.op = Op::load, .operands = {pointer}, .width = count});
  const Value low = read_bytes(pointer, 2);
  return compute(Opcode::bit_or, low, compute(Opcode::shl, read_bytes(offset(pointer, 2), 1), 16));
}

void Lowerer::write_bytes(Value pointer, Word count, Value value) {
  append({.op = Op::store, .operands = {pointer, value}, .width = count == 3 ? 2 : count});
  if (count == 3) write_bytes(offset(pointer, 2), 1, compute(Opcode::shr, value, 16));
}

Value Lowerer::read_bits(const Place& place, Value bytes) {
  const auto bits = static_cast<std::int32_t>(place.bits);
  const auto first = static_cast<std::int32_t>(place.first_bit);
  if (place.type->is_signed)
    return compute(Opcode::sar, compute(Opcode::shl, bytes, 32 - bits - first), 32 - bits);
  return compute(Opcode::bit_and, compute(Opcode::shr, bytes, first),
                 constant((std::int64_t{1} << bits) - 1));
}

// The value of a struct is its address.
Pair Lowerer::read(const Place& place) {
  const Type& type = *place.type;
  if (place.variable != none)
    return {get(place.variable), type.is_wide() ? get(place.variable + 1) : none};
  if (type.kind == Type::nothing) return {};
  const Word size = Field{"", &type, 0, place.first_bit, place.bits}.size();
  if (place.named_at) demand_access(Demand::read, place.pointer, number(size), *place.named_at);
  if (!type.is_scalar()) return {place.pointer};
  if (place.bits != 0) {
    const Value bits = read_bits(place, read_bytes(place.pointer, size));
    return type.is_wide() ? widened(bits, type.is_signed) : Pair{bits};
  }
  if (type.is_wide())
    return {read_bytes(place.pointer, 4), read_bytes(offset(place.pointer, 4), 4)};
  const Value loaded = add({.op = Op::load,
                            .operands = {place.pointer},
                            .width = size,
                            .is_signed = type.is_signed && size < 4,
                            .is_pointer = type.kind == Type::pointer});
  if (place.named_at && !function[loaded].floats())
    function[loaded].name = sources_.excerpt(*place.named_at);
  return {loaded};
}

void Lowerer::write(const Place& place, Pair value) {
  const Type& type = *place.type;
  if (type.kind == Type::nothing) return;
  if (place.variable != none) {
    set(place.variable, value.low);
    if (type.is_wide()) set(place.variable + 1, value.high);
    return;
  }
  const Word size = Field{"", &type, 0, place.first_bit, place.bits}.size();
  if (place.named_at) demand_access(Demand::write, place.pointer, number(size), *place.named_at);
  if (!type.is_scalar()) return copy(type, place.pointer, value.low);
  if (place.bits != 0) {
    const std::int64_t mask = ((std::int64_t{1} << place.bits) - 1) << place.first_bit;
    const Value others = compute(Opcode::bit_and, read_bytes(place.pointer, size), constant(~mask));
    const Value moved = compute(Opcode::shl, value.low, constant(place.first_bit));
    return write_bytes(
        place.pointer, size,
        compute(Opcode::bit_or, others, compute(Opcode::bit_and, moved, constant(mask))));
  }
  append({.op = Op::store,
          .operands = {place.pointer, value.low},
          .width = std::min<Word>(size, 4),
          .is_pointer = type.kind == Type::pointer});
  if (type.is_wide()) write_bytes(offset(place.pointer, 4), 4, value.high);
}

// Copies, or clears if there is nothing to copy from. Going member by member lets each be promoted.
void Lowerer::copy(const Type& type, Value to, Value from) {
  const bool is_bytes =
      type.kind == Type::array && type.target->size < 4 && type.size > max_unrolled_leaves / 4;
  if (const auto leaves = leaves_of(types_, type, max_unrolled_leaves); leaves && !is_bytes) {
    for (const Field& leaf : *leaves)
      write(part_of({&type, to}, leaf),
            from == none ? Pair{constant(0)} : read(part_of({&type, from}, leaf)));
    return;
  }
  const auto bytes = [&](Word start, Word size) {
    const Pair target{narrow(offset(to, start), size)};
    const Pair source{from == none ? constant(0) : narrow(offset(from, start), size)};
    call_built_in(from == none ? "memset" : "memcpy", {target, source, {constant(size)}});
  };
  if (type.kind == Type::array) return bytes(0, type.size);
  Word end = 0;
  const auto fill_to = [&](Word start) {
    for (; end < start; ++end)
      copy(*types_.integer(1, false), offset(to, end), from == none ? none : offset(from, end));
  };
  for (const Field& field : type.fields) {
    if (field.bits != 0) continue;
    fill_to(field.offset);
    copy(*field.type, offset(to, field.offset), from == none ? none : offset(from, field.offset));
    end = field.offset + field.size();
  }
  fill_to(type.size);
}

void Lowerer::initialise(const Variable& variable) {
  const Place whole = place_of(variable);
  if (variable.is_static || (!variable.is_initialised && whole.pointer != none)) return;
  Word covered = 0;
  for (const Initialiser& each : variable.initialisers)
    if (each.part.offset == covered && each.part.bits == 0) covered += each.part.size();
  if (covered < variable.type->size) {
    if (whole.pointer == none)
      write(whole, wide_constant(0));
    else
      copy(*variable.type, whole.pointer, none);
  }
  for (const auto& [part, initial] : variable.initialisers)
    write(part_of(whole, part), value(*initial));
}

}  // namespace fpcc::c
