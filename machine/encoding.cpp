// Instructions as words, with the fields opcode:6 a:5 b:5 immediate:16.
#include "machine/instruction.hpp"

namespace fpcc {
namespace {

constexpr Word first_immediate_branch = 47;
constexpr Word branch_tests = 6;
constexpr Word near_bits = 16;
constexpr Word far_bits = 21;

constexpr Word low_bits(Word word, Word count) { return word & ((1U << count) - 1); }

constexpr std::int32_t unsigned_field(Word word, Word bits) {
  return static_cast<std::int32_t>(low_bits(word, bits));
}

constexpr std::int32_t signed_field(Word word, Word bits) {
  return static_cast<std::int32_t>(word << (32 - bits)) >> (32 - bits);
}

constexpr std::uint8_t register_field(Word word, Word shift) {
  return static_cast<std::uint8_t>((word >> shift) % register_count);
}

constexpr bool has_register_form(Form form) {
  return form == Form::compute || form == Form::load || form == Form::store;
}

constexpr Instruction if_clear(Word unused, const Instruction& instruction) {
  return unused == 0 ? instruction : Instruction{};
}

Word pack(const Instruction& instruction) {
  const Form form = operation(instruction.opcode).form;
  const auto number = static_cast<Word>(instruction.number);
  const Word registers = Word{instruction.a} << 21 | Word{instruction.b} << 16;
  auto opcode = static_cast<Word>(instruction.opcode);
  if (has_register_form(form) && !instruction.immediate) {
    return registers | opcode << 5 | instruction.c;
  }
  if (form == Form::branch && instruction.immediate) opcode += branch_tests;
  const bool is_far = number_range(form).highest >= 1 << near_bits;
  return opcode << 26 | registers | low_bits(number, is_far ? far_bits : near_bits);
}

}  // namespace

NumberRange number_range(Form form) {
  switch (form) {
    case Form::compute:
    case Form::numbered: return {0, 0xffff};
    case Form::load:
    case Form::store:
    case Form::branch: return {-0x8000, 0x7fff};
    case Form::constant: return {0, 0x1fffff};
    case Form::address:
    case Form::jump:
    case Form::call: return {-0x100000, 0xfffff};
    default: return {0, 0};
  }
}

Instruction decode(Word word) {
  const std::uint8_t a = register_field(word, 21);
  const std::uint8_t b = register_field(word, 16);
  const Word n = low_bits(word, near_bits);
  const Word field = word >> 26;

  // Opcode 0 is the register form: its immediate holds the real opcode and a third register.
  if (field == 0) {
    const auto opcode = static_cast<Opcode>(n / 32 < 64 ? n / 32 : 0);
    if (!has_register_form(operation(opcode).form)) return {};
    return {opcode, a, b, register_field(word, 0)};
  }
  if (field >= first_immediate_branch && field < first_immediate_branch + branch_tests) {
    return {static_cast<Opcode>(field - branch_tests), a, b, 0, true, signed_field(n, near_bits)};
  }

  const auto opcode = static_cast<Opcode>(field);
  switch (operation(opcode).form) {
    case Form::compute: return {opcode, a, b, 0, true, unsigned_field(word, near_bits)};
    case Form::load:
    case Form::store: return {opcode, a, b, 0, true, signed_field(word, near_bits)};
    case Form::branch: return {opcode, a, b, 0, false, signed_field(word, near_bits)};
    case Form::constant: return {opcode, a, 0, 0, false, unsigned_field(word, far_bits)};
    case Form::address:
    case Form::call: return {opcode, a, 0, 0, false, signed_field(word, far_bits)};
    case Form::jump: return if_clear(a, {opcode, 0, 0, 0, false, signed_field(word, far_bits)});
    case Form::jump_register: return if_clear(a + n, {opcode, 0, b});
    case Form::call_register: return if_clear(n, {opcode, a, b});
    case Form::numbered:
      return if_clear(a | b, {opcode, 0, 0, 0, false, unsigned_field(word, near_bits)});
    case Form::illegal: break;
  }
  return {};
}

// Whatever does not fit is lost in packing, so decoding the result is the whole range check.
std::optional<Word> encode(const Instruction& instruction) {
  const Word word = pack(instruction);
  if (decode(word) != instruction) return std::nullopt;
  return word;
}

std::optional<std::int64_t> relative_target(const Instruction& instruction, std::int64_t address) {
  switch (operation(instruction.opcode).form) {
    case Form::branch:
    case Form::address:
    case Form::jump:
    case Form::call: return address + instruction.number;
    default: return std::nullopt;
  }
}

std::uint32_t registers_read(const Instruction& instruction) {
  const std::uint32_t a = 1U << instruction.a;
  const std::uint32_t b = 1U << instruction.b;
  const std::uint32_t c = instruction.immediate ? 0 : 1U << instruction.c;
  switch (operation(instruction.opcode).form) {
    case Form::compute:
    case Form::load: return b | c;
    case Form::store: return a | b | c;
    case Form::branch: return instruction.immediate ? a : a | b;
    case Form::jump_register:
    case Form::call_register: return b;
    default: return instruction.opcode == Opcode::host ? ~0U : 0;
  }
}

std::uint32_t registers_written(const Instruction& instruction) {
  switch (operation(instruction.opcode).form) {
    case Form::compute:
    case Form::load:
    case Form::constant:
    case Form::address:
    case Form::call:
    case Form::call_register: return 1U << instruction.a;
    default: return instruction.opcode == Opcode::host ? 1 : 0;
  }
}

}  // namespace fpcc
