// Constant folding and algebra, with a range of values for every instruction.
#include <algorithm>
#include <bit>

#include "producer/c/ir/builder.hpp"

namespace fpcc::c {
namespace {

using enum Opcode;
using inference::as_signed;
using inference::signed_words;
using inference::unsigned_words;

constexpr Interval naturals{0, signed_words.high};
constexpr Interval truths{0, 1};
constexpr std::int64_t safe_distance = 0xffff;  // no buffer ends this near the top of the addresses

Interval as_unsigned(Interval range) { return inference::reading(range, unsigned_words); }
Interval as_signed(Interval range) { return inference::reading(range, signed_words); }

Interval windowed(Interval range) {
  if (range.is_empty()) return unsigned_words;
  return signed_words.contains(range) ? range : as_unsigned(range);
}

bool commutes(Opcode opcode) {
  constexpr std::array all{addw,    mulw,   adds,    muls, mulhu, mulhs,
                           bit_and, bit_or, bit_xor, seq,  sne};
  return std::ranges::find(all, opcode) != all.end();
}

std::optional<Opcode> unsigned_form(Opcode opcode) {
  switch (opcode) {
    case divs: return divu;
    case rems: return remu;
    case sar: return shr;
    case mulhs: return mulhu;
    default: return std::nullopt;
  }
}

Opcode wrapping_form(Opcode opcode) {
  return opcode == adds ? addw : opcode == subs ? subw : opcode == muls ? mulw : opcode;
}

}  // namespace

bool may_stop(const Function& function, const Instruction& instruction) {
  if (instruction.op != Op::compute || instruction.is_granted) return false;
  const Interval a = as_signed(function[instruction.operands[0]].range);
  const Interval b = as_signed(function[instruction.operands[1]].range);
  switch (instruction.opcode) {
    case Opcode::add:
    case sub:
    case mul: return true;
    case adds: return !signed_words.contains(a + b);
    case subs: return !signed_words.contains(a - b);
    case muls: return !signed_words.contains(a * b);
    case divs: return b.contains(0) || (b.contains(-1) && a.contains(signed_words.low));
    case divu:
    case remu:
    case rems:
      return b.contains(0) && as_unsigned(function[instruction.operands[1]].range).contains(0);
    default: return false;
  }
}

Interval Builder::range_of(const Instruction& instruction) const {
  const auto operand = [&](std::size_t i) { return function[instruction.operands[i]].range; };
  switch (instruction.op) {
    case Op::compute:
      return windowed(inference::forward(instruction.opcode, operand(0), operand(1)));
    case Op::offset:
      return windowed(as_unsigned(operand(0)) + Interval::just(instruction.number) * operand(1));
    case Op::narrow: return operand(0);
    case Op::load: return inference::scalar_range(instruction.width, instruction.is_signed);
    case Op::phi: {
      Interval all = Interval::none();
      for (std::size_t i = 0; i < instruction.operands.size(); ++i) all = join(all, operand(i));
      return windowed(all);
    }
    default: return instruction.range;
  }
}

Value Builder::fold(Instruction& instruction) {
  instruction.range = range_of(instruction);
  switch (instruction.op) {
    case Op::compute: return fold_compute(instruction);
    case Op::offset: return fold_offset(instruction);
    case Op::load: return fold_load(instruction);
    case Op::narrow:
      return known_pointer(function, instruction.operands[0]) ? floating(instruction) : none;
    default: return none;
  }
}

Value Builder::fold_offset(Instruction& instruction) {
  std::vector<Value>& operands = instruction.operands;
  if (instruction.number == 0) return operands[0];
  const std::optional<Word> index = function.constant_of(operands[1]);
  if (!index) return none;
  // A step that does not fit a word leaves every object, and so does the largest that fits.
  const std::int64_t step =
      instruction.number * (instruction.is_signed ? as_signed(*index) : *index);
  std::int64_t bytes = std::clamp(step, signed_words.low, signed_words.high);
  const Instruction& earlier = function[operands[0]];
  if (earlier.op == Op::offset) {
    const std::optional<Word> first = function.constant_of(earlier.operands[1]);
    if (first && earlier.number == 1 && signed_words.contains(bytes + as_signed(*first))) {
      bytes += as_signed(*first);
      operands[0] = earlier.operands[0];
    }
  }
  if (bytes == 0) return operands[0];
  operands[1] = constant(bytes);
  instruction.number = 1;
  instruction.is_signed = true;
  instruction.range = range_of(instruction);
  const std::optional<Pointer> base = known_pointer(function, operands[0]);
  if (!base) return none;
  const Object& object = module.objects[base->object];
  const bool is_placed = object.kind != Object::buffer || !function.is_called;
  const Interval safe{0, std::max<std::int64_t>(object.size, is_placed ? safe_distance : 0)};
  return safe.contains(base->offset + bytes) ? floating(instruction) : none;
}

Value Builder::fold_load(Instruction& instruction) {
  const std::optional<Pointer> from = known_pointer(function, instruction.operands[0]);
  if (!from || instruction.operands.size() > 1 || instruction.number != 0) return none;
  const Object& object = module.objects[from->object];
  if (object.kind != Object::constant || from->offset + instruction.width > object.size)
    return none;
  const auto at = static_cast<Word>(from->offset);
  if (const auto found = object.pointers.find(at);
      found != object.pointers.end() && instruction.width == 4)
    return offset(address(found->second.object), found->second.offset);
  return constant(initial_value(module, object, at, instruction.width, instruction.is_signed));
}

// `x << n | x >> (32 - n)`
Value Builder::rotation(const Instruction& left, const Instruction& right) {
  if (!left.is(shl) || !right.is(shr) || left.operands[0] != right.operands[0]) return none;
  const std::optional<Word> up = function.constant_of(left.operands[1]);
  const std::optional<Word> down = function.constant_of(right.operands[1]);
  const bool is_full_word = as_unsigned(function[left.operands[0]].range).high > naturals.high;
  return up && down && *up + *down == 32 && is_full_word
             ? compute(ror, right.operands[0], right.operands[1])
             : none;
}

Value Builder::fold_compute(Instruction& instruction) {
  Opcode& opcode = instruction.opcode;
  Value& left = instruction.operands[0];
  Value& right = instruction.operands[1];
  if (commutes(opcode) && function.constant_of(left)) std::swap(left, right);
  const Instruction& a = function[left];
  const Instruction& b = function[right];
  if (a.op == Op::constant && b.op == Op::constant) {
    const Computed result =
        operation(opcode).meaning(static_cast<Word>(a.number), static_cast<Word>(b.number));
    return result.fault == Fault::none ? constant(result.value) : none;
  }
  const bool is_total = !may_stop(function, instruction);
  if (is_total && instruction.range.is_single()) return constant(instruction.range.low);
  if (naturals.contains(a.range) && naturals.contains(b.range)) {
    opcode = unsigned_form(opcode).value_or(opcode);
    if (is_total && !instruction.is_granted && naturals.contains(instruction.range))
      opcode = wrapping_form(opcode);
  }
  if (left == right) {
    if (opcode == subw || opcode == subs || opcode == bit_xor || opcode == sne || opcode == sltu ||
        opcode == slts)
      return constant(0);
    if (opcode == bit_and || opcode == bit_or) return left;
  }
  if (opcode == Opcode::keep || opcode == drop) {
    const Interval test = as_unsigned(b.range);
    if (test.low > 0 || test.high == 0)
      return (test.low > 0) == (opcode == Opcode::keep) ? left : constant(0);
  }
  if (opcode == remu && as_unsigned(a.range).high < as_unsigned(b.range).low) return left;
  if (opcode == bit_or || opcode == bit_xor || opcode == addw) {
    if (const Value rotated = rotation(a, b); rotated != none) return rotated;
    if (const Value rotated = rotation(b, a); rotated != none) return rotated;
  }
  if (opcode == subw && a.op == Op::offset && a.operands[0] == right)
    return compute(mulw, a.operands[1], constant(a.number));
  return b.op == Op::constant ? fold_with_constant(instruction, static_cast<Word>(b.number)) : none;
}

Value Builder::fold_with_constant(Instruction& instruction, Word right) {
  const Value left = instruction.operands[0];
  const Instruction& a = function[left];
  const bool has_inner = a.op == Op::compute && function.constant_of(a.operands[1]);
  const Word inner = has_inner ? *function.constant_of(a.operands[1]) : 0;
  const int exponent = std::has_single_bit(right) ? std::countr_zero(right) : -1;
  switch (instruction.opcode) {
    case subw: return compute(addw, left, constant(0 - right));
    case addw:
      if (a.is(addw) && has_inner) return compute(addw, a.operands[0], constant(inner + right));
      [[fallthrough]];
    case adds:
    case subs:
    case bit_or:
    case bit_xor: return right == 0 ? left : none;
    case muls:
    case divs: return right == 1 ? left : none;
    case mulw: return exponent >= 0 ? compute(shl, left, exponent) : none;
    case divu: return exponent >= 0 ? compute(shr, left, exponent) : none;
    case remu: return exponent >= 0 ? compute(bit_and, left, constant(right - 1)) : none;
    case bit_and:
      if ((right & (right + 1)) == 0 && as_unsigned(a.range).high <= right) return left;
      return a.is(bit_and) && has_inner ? compute(bit_and, a.operands[0], constant(inner & right))
                                        : none;
    case sar:
      if (a.is(shl) && has_inner && inner == right && right < 32) {
        const std::int64_t half = std::int64_t{1} << (31 - right);
        if (Interval{-half, half - 1}.contains(function[a.operands[0]].range)) return a.operands[0];
      }
      [[fallthrough]];
    case shl:
    case shr:
    case ror: {
      const Opcode shift = instruction.opcode;
      if (right % 32 == 0) return left;
      if (right >= 32) return compute(shift, left, constant(right % 32));
      if (!a.is(shift) || !has_inner || shift == ror || shift == sar) return none;
      return inner + right < 32 ? compute(shift, a.operands[0], constant(inner + right))
                                : constant(0);
    }
    case sne: return right == 0 && truths.contains(a.range) ? left : none;
    case seq:
      if (right == 0 && (a.is(seq) || a.is(sne)))
        return compute(a.is(seq) ? sne : seq, a.operands[0], a.operands[1]);
      return none;
    default: return none;
  }
}

std::optional<bool> Builder::fold_branch(Instruction& branch, bool& is_swapped) {
  std::vector<Value>& operands = branch.operands;
  if (branch.opcode == beq && function.constant_of(operands[0]))
    std::swap(operands[0], operands[1]);
  while (branch.opcode == beq && function.constant_of(operands[1]) == 0U) {
    const Instruction& tested = function[operands[0]];
    if (!tested.is(seq) && !tested.is(sne) && !tested.is(sltu) && !tested.is(slts)) break;
    is_swapped ^= !tested.is(sne);
    operands = tested.operands;
    if (tested.is(seq) || tested.is(sne)) continue;
    branch.opcode = tested.is(sltu) ? bgt : bgts;
    std::swap(operands[0], operands[1]);
  }
  if (operands[0] == operands[1]) return branch.opcode == beq;
  const Opcode test = branch.opcode == beq ? seq : branch.opcode == bgt ? sltu : slts;
  const Interval outcome =
      inference::forward(test, function[operands[1]].range, function[operands[0]].range);
  return outcome.is_single() ? std::optional(outcome.low != 0) : std::nullopt;
}

}  // namespace fpcc::c
