// Follows pointers through arithmetic and through the stack.
#include "producer/inference/lowering/pointers.hpp"

#include <utility>

#include "producer/inference/numeric/words.hpp"

namespace fpcc::inference {
namespace {

constexpr std::size_t max_slots = 256;

Pointer constant(Number n) { return {.anchor = Pointer::zero, .offset = n}; }

Pointer in_image(Number word) {
  return {from_image, Pointer::image_words, word, Interval::just(4 * word)};
}

Pointer blurred(const Pointer& a, const Pointer& b = {}) {
  return {.origins = a.origins | b.origins, .objects = join(a.objects, b.objects)};
}

Pointer sum(const Pointer& a, const Pointer& b) {
  if (a.anchor == Pointer::unknown || b.anchor == Pointer::unknown) return blurred(a, b);
  if (b.anchor != Pointer::zero) return a.anchor == Pointer::zero ? sum(b, a) : blurred(a, b);
  Pointer moved = a;
  moved.offset = as_signed(a.offset + b.offset);
  if (a.anchor == Pointer::stack) moved.objects = Interval::just(moved.offset);
  return moved;
}

Pointer scaled(const Pointer& a, Number factor) {
  if (factor == 1) return a;
  if (a.anchor == Pointer::zero) return constant(as_signed(a.offset * factor));
  if (a.anchor != Pointer::image_words || factor != 4) return blurred(a);
  return {a.origins, Pointer::image_bytes, as_signed(4 * a.offset), a.objects};
}

Pointer result(Opcode opcode, const Pointer& a, const Pointer& b) {
  const bool by_constant = b.anchor == Pointer::zero;
  if (a.anchor == Pointer::zero && by_constant)
    return constant(as_signed(
        operation(opcode).meaning(static_cast<Word>(a.offset), static_cast<Word>(b.offset)).value));
  switch (opcode) {
    case Opcode::add:
    case Opcode::addw:
    case Opcode::adds: return sum(a, b);
    case Opcode::sub:
    case Opcode::subw:
    case Opcode::subs:
      if (by_constant) return sum(a, constant(-b.offset));
      return blurred(a.origins == b.origins ? Pointer{} : a);
    case Opcode::mul:
    case Opcode::mulw:
    case Opcode::muls: return by_constant ? scaled(a, b.offset) : blurred(a, b);
    case Opcode::shl: return by_constant ? scaled(a, Number{1} << (b.offset & 31)) : blurred(a);
    case Opcode::bit_and:
      return by_constant && Interval{0, 0xffff}.contains(b.offset) ? Pointer{} : blurred(a, b);
    case Opcode::keep:
    case Opcode::drop: return blurred(a);
    case Opcode::seq:
    case Opcode::sne:
    case Opcode::sltu:
    case Opcode::slts: return {};
    default: return blurred(a, b);
  }
}

bool widen(Pointer& mine, const Pointer& theirs) {
  const bool agree = mine.anchor == theirs.anchor && mine.offset == theirs.offset;
  Pointer both = blurred(mine, theirs);
  if (agree) {
    both.anchor = mine.anchor;
    both.offset = mine.offset;
  }
  return std::exchange(mine, both) != both;
}

}  // namespace

const Signature* callee_of(const Instruction& instruction, Number offset, const Program& program) {
  const std::vector<Signature>& imports = program.module.imports;
  if (instruction.opcode == Opcode::host && instruction.number < std::ssize(imports))
    return &imports[static_cast<std::size_t>(instruction.number)];
  if (instruction.opcode != Opcode::call || instruction.a != return_register) return nullptr;
  const Entry* procedure = procedure_at(program, offset + instruction.number);
  return procedure == nullptr ? nullptr : &procedure->signature;
}

Pointers::Pointers(const Signature& signature) {
  registers_[stack_register] = {from_stack, Pointer::stack, 0, Interval::just(0)};
  registers_[allocation_register].origins = from_heap;
  for (const Parameter& parameter : signature.parameters) {
    Pointer& held = registers_[parameter.reg];
    if (parameter.kind == Parameter::buffer) held.origins = Origins{1} << parameter.reg;
    if (parameter.kind == Parameter::fixed) held = constant(as_signed(parameter.detail.value));
  }
}

Pointer Pointers::operand(const Instruction& instruction) const {
  return instruction.immediate ? constant(instruction.number) : registers_[instruction.c];
}

Pointer Pointers::address(const Instruction& access) const {
  const Operation& row = operation(access.opcode);
  const Pointer& base = registers_[access.b];
  Pointer place = sum(base, scaled(operand(access), access.immediate ? 1 : row.scale));
  // In `m(frame + index + 16)`, the constant says which object is meant.
  if (base.origins == from_stack && base.anchor == Pointer::unknown && access.immediate)
    place.objects = place.objects + Interval::just(access.number);
  return scaled(place, row.unit);
}

Pointer Pointers::load(const Pointer& from) const {
  if (from.anchor == Pointer::stack) {
    const auto slot = slots_.find(from.offset);
    if (slot != slots_.end()) return slot->second;
  }
  Pointer loaded{.origins = escaped_};
  if (from.anchor != Pointer::stack && may_reach(from, from_stack))
    for (const auto& slot : slots_) loaded.origins |= slot.second.origins;
  return loaded;
}

void Pointers::store(const Pointer& to, Number width, const Pointer& value) {
  if (to.anchor == Pointer::stack) {
    slots_.erase(slots_.lower_bound(to.offset - 3), slots_.lower_bound(to.offset + width));
    if (width == 4 && value.origins != 0 && slots_.size() < max_slots) {
      slots_[to.offset] = value;
      return;
    }
  } else if (may_reach(to, from_stack)) {
    for (auto& slot : slots_) slot.second = blurred(slot.second);
  }
  if (width == 4) escaped_ |= value.origins;
}

void Pointers::call(const Signature& callee, bool is_host) {
  for (const Parameter& parameter : callee.parameters)
    if (parameter.is_writable) store(blurred(registers_[parameter.reg]), 1, {});
  registers_[0] = {};
  if (is_host) return;
  const Pointer frame = registers_[stack_register];
  slots_.erase(slots_.begin(),
               frame.anchor == Pointer::stack ? slots_.lower_bound(frame.offset) : slots_.end());
  registers_.fill({});
  registers_[stack_register] = frame;
  registers_[allocation_register].origins = from_heap;
}

void Pointers::step(const Instruction& instruction, Number offset, const Program& program) {
  if (const Signature* callee = callee_of(instruction, offset, program))
    return call(*callee, instruction.opcode == Opcode::host);
  const Operation& row = operation(instruction.opcode);
  Pointer& first = registers_[instruction.a];
  switch (row.form) {
    case Form::compute:
      first = result(instruction.opcode, registers_[instruction.b], operand(instruction));
      return;
    case Form::constant: first = constant(instruction.number); return;
    case Form::address: first = in_image(offset + instruction.number); return;
    case Form::call:
    case Form::call_register: first = in_image(offset + 1); return;
    case Form::load: first = row.width == 4 ? load(address(instruction)) : Pointer{}; return;
    case Form::store: return store(address(instruction), row.width, first);
    default: return;
  }
}

bool Pointers::absorb(const Pointers& other) {
  bool changed = (other.escaped_ & ~escaped_) != 0;
  escaped_ |= other.escaped_;
  for (Word reg = 0; reg < register_count; ++reg)
    changed = widen(registers_[reg], other.registers_[reg]) || changed;
  for (const auto& slot : other.slots_) changed = slots_.try_emplace(slot.first).second || changed;
  for (auto& [offset, held] : slots_) {
    const auto theirs = other.slots_.find(offset);
    changed = widen(held, theirs == other.slots_.end() ? Pointer{} : theirs->second) || changed;
    held.origins |= escaped_;
  }
  return changed;
}

}  // namespace fpcc::inference
