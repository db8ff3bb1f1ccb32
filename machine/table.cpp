// The instruction table. Each meaning mirrors a line of policy/logic/operators.logic.
#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "machine/instruction.hpp"

namespace fpcc {
namespace {

constexpr std::uint64_t wide(Word x) { return x; }
constexpr std::int64_t as_signed(Word x) { return static_cast<std::int32_t>(x); }

template <typename Number>
constexpr Computed wrapped(Number x) {
  return {static_cast<Word>(x)};
}

// A negative difference arrives wrapped to 64 bits, so it is out of range too.
constexpr Computed checked(std::uint64_t x) {
  return x > std::numeric_limits<Word>::max() ? Computed{0, Fault::overflow} : wrapped(x);
}

constexpr Computed checked_signed(std::int64_t x) {
  return x != static_cast<std::int32_t>(x) ? Computed{0, Fault::overflow} : wrapped(x);
}

constexpr Computed by_zero{0, Fault::division_by_zero};

using Meaning = Computed (*)(Word, Word);

constexpr Operation compute(Opcode opcode, std::string_view mnemonic, std::string_view symbol,
                            Meaning meaning) {
  return {opcode, mnemonic, Form::compute, symbol, meaning};
}

constexpr Operation branch(Opcode opcode, std::string_view mnemonic, std::string_view symbol,
                           Meaning meaning) {
  return {opcode, mnemonic, Form::branch, symbol, meaning};
}

constexpr Operation word_access(Opcode opcode, std::string_view mnemonic, Form form) {
  return {.opcode = opcode, .mnemonic = mnemonic, .form = form, .width = 4, .unit = 4};
}

constexpr Operation lane_access(Opcode opcode, std::string_view mnemonic, Form form,
                                std::uint8_t width, bool is_signed = false) {
  return {.opcode = opcode,
          .mnemonic = mnemonic,
          .form = form,
          .width = width,
          .scale = width,
          .is_signed = is_signed};
}

using enum Opcode;

// clang-format off
constexpr std::array table{
  Operation{illegal, "ILLEGAL", Form::illegal},

  compute(add, "ADD", "+", [](Word a, Word b) { return checked(wide(a) + b); }),
  compute(sub, "SUB", "-", [](Word a, Word b) { return checked(wide(a) - b); }),
  compute(mul, "MUL", "*", [](Word a, Word b) { return checked(wide(a) * b); }),
  compute(addw, "ADDW", "+", [](Word a, Word b) { return wrapped(a + b); }),
  compute(subw, "SUBW", "-", [](Word a, Word b) { return wrapped(a - b); }),
  compute(mulw, "MULW", "*", [](Word a, Word b) { return wrapped(a * b); }),
  compute(adds, "ADDS", "+", [](Word a, Word b) {
    return checked_signed(as_signed(a) + as_signed(b)); }),
  compute(subs, "SUBS", "-", [](Word a, Word b) {
    return checked_signed(as_signed(a) - as_signed(b)); }),
  compute(muls, "MULS", "*", [](Word a, Word b) {
    return checked_signed(as_signed(a) * as_signed(b)); }),
  compute(mulhu, "MULHU", ",", [](Word a, Word b) { return wrapped((wide(a) * b) >> 32); }),
  compute(mulhs, "MULHS", ",", [](Word a, Word b) {
    return wrapped((as_signed(a) * as_signed(b)) >> 32); }),
  compute(divu, "DIVU", "/", [](Word a, Word b) { return b == 0 ? by_zero : wrapped(a / b); }),
  compute(remu, "REMU", "%", [](Word a, Word b) { return b == 0 ? by_zero : wrapped(a % b); }),
  compute(divs, "DIVS", "/", [](Word a, Word b) {
    return b == 0 ? by_zero : checked_signed(as_signed(a) / as_signed(b)); }),
  compute(rems, "REMS", "%", [](Word a, Word b) {
    return b == 0 ? by_zero : wrapped(as_signed(a) % as_signed(b)); }),
  compute(bit_and, "AND", "&", [](Word a, Word b) { return wrapped(a & b); }),
  compute(bit_or, "OR", "|", [](Word a, Word b) { return wrapped(a | b); }),
  compute(bit_xor, "XOR", "^", [](Word a, Word b) { return wrapped(a ^ b); }),
  compute(shl, "SHL", "<<", [](Word a, Word b) { return wrapped(a << (b % 32)); }),
  compute(shr, "SHR", ">>", [](Word a, Word b) { return wrapped(a >> (b % 32)); }),
  compute(sar, "SAR", ">>", [](Word a, Word b) { return wrapped(as_signed(a) >> (b % 32)); }),
  compute(ror, "ROR", ",", [](Word a, Word b) {
    return wrapped(std::rotr(a, static_cast<int>(b % 32))); }),
  compute(seq, "SEQ", "=", [](Word a, Word b) { return wrapped(a == b); }),
  compute(sne, "SNE", "!=", [](Word a, Word b) { return wrapped(a != b); }),
  compute(sltu, "SLTU", "<", [](Word a, Word b) { return wrapped(a < b); }),
  compute(slts, "SLTS", "<", [](Word a, Word b) { return wrapped(as_signed(a) < as_signed(b)); }),
  compute(keep, "KEEP", ",", [](Word a, Word b) { return wrapped(b == 0 ? 0 : a); }),
  compute(drop, "DROP", ",", [](Word a, Word b) { return wrapped(b == 0 ? a : 0); }),
  compute(high, "HIGH", ",", [](Word a, Word b) { return wrapped((a & 0xffff) | (b << 16)); }),
  compute(swap, "SWAP", ",", [](Word a, Word b) {
    return wrapped(__builtin_bswap32(a) >> (b % 32)); }),

  word_access(ld, "LD", Form::load),
  lane_access(ldb, "LDB", Form::load, 1),
  lane_access(ldsb, "LDSB", Form::load, 1, true),
  lane_access(ldh, "LDH", Form::load, 2),
  lane_access(ldsh, "LDSH", Form::load, 2, true),
  lane_access(ldw, "LDW", Form::load, 4),
  word_access(st, "ST", Form::store),
  lane_access(stb, "STB", Form::store, 1),
  lane_access(sth, "STH", Form::store, 2),
  lane_access(stw, "STW", Form::store, 4),

  branch(beq, "BEQ", "=", [](Word a, Word b) { return wrapped(a == b); }),
  branch(bne, "BNE", "!=", [](Word a, Word b) { return wrapped(a != b); }),
  branch(bgt, "BGT", ">", [](Word a, Word b) { return wrapped(a > b); }),
  branch(ble, "BLE", "<=", [](Word a, Word b) { return wrapped(a <= b); }),
  branch(bgts, "BGTS", ">", [](Word a, Word b) { return wrapped(as_signed(a) > as_signed(b)); }),
  branch(bles, "BLES", "<=", [](Word a, Word b) { return wrapped(as_signed(a) <= as_signed(b)); }),

  Operation{mov, "MOV", Form::constant},
  Operation{adr, "ADR", Form::address},
  Operation{br, "BR", Form::jump},
  Operation{call, "CALL", Form::call},
  Operation{jmp, "JMP", Form::jump_register},
  Operation{callr, "CALLR", Form::call_register},
  Operation{trap, "TRAP", Form::numbered},
  Operation{host, "HOST", Form::numbered},
};
// clang-format on

// Every number that is not an Opcode leads to the row of ILLEGAL.
constexpr auto row_of_opcode = [] {
  std::array<std::uint8_t, 256> rows{};
  for (std::size_t row = 0; row < table.size(); ++row) {
    rows[static_cast<std::size_t>(table[row].opcode)] = static_cast<std::uint8_t>(row);
  }
  return rows;
}();

bool spells(std::string_view text, std::string_view mnemonic) {
  return std::ranges::equal(text, mnemonic, [](char given, char upper) {
    return given == upper || given == upper - 'A' + 'a';
  });
}

}  // namespace

std::span<const Operation> operations() { return table; }

const Operation& operation(Opcode opcode) {
  return table[row_of_opcode[static_cast<std::size_t>(opcode)]];
}

const Operation* find_operation(std::string_view mnemonic) {
  if (spells(mnemonic, add_immediate_mnemonic)) return &operation(add);
  for (const Operation& row : table) {
    if (spells(mnemonic, row.mnemonic)) return &row;
  }
  return nullptr;
}

}  // namespace fpcc
