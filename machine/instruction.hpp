// The instruction set of policy/logic/decode.logic: one table, with its encoder and decoder.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "machine/layout.hpp"

namespace fpcc {

// A branch on an immediate is encoded as its Opcode plus 6, and decodes to the same Opcode.
// clang-format off
enum class Opcode : std::uint8_t {
  illegal = 0,
  add, sub, mul, addw, subw, mulw, adds, subs, muls, mulhu, mulhs, divu, remu, divs, rems,
  bit_and, bit_or, bit_xor, shl, shr, sar, ror, seq, sne, sltu, slts, keep, drop, high, swap,
  ld = 31, ldb, ldsb, ldh, ldsh, ldw,
  st = 37, stb, sth, stw,
  beq = 41, bne, bgt, ble, bgts, bles,
  mov = 53, adr, br, call, jmp, callr, trap, host,
};
// clang-format on

// The operands of an instruction, in the names of Instruction's fields.
enum class Form : std::uint8_t {
  illegal,        // ILLEGAL
  compute,        // ADD ra := rb + rc       ADDC ra := rb + number      (0 to 65535)
  load,           // LDH ra := m(rb + 2*rc)  LDH ra := m(rb + number)    (signed, 16 bits)
  store,          // STH m(rb + 2*rc) := ra  STH m(rb + number) := ra
  branch,         // BEQ (ra = rb) pc+number BEQ (ra = b) pc+number      (signed, 16 bits)
  constant,       // MOV ra := number                                    (unsigned, 21 bits)
  address,        // ADR ra := pc+number                                 (signed, 21 bits)
  jump,           // BR pc+number
  call,           // CALL ra, pc+number
  jump_register,  // JMP rb
  call_register,  // CALLR ra, rb
  numbered,       // TRAP number             HOST number                 (0 to 65535)
};

// Why an instruction ends a call, if it does.
enum class Fault : std::uint8_t { none, overflow, division_by_zero };

struct Computed {
  Word value = 0;
  Fault fault = Fault::none;
};

// One row of the table.
struct Operation {
  Opcode opcode = Opcode::illegal;
  std::string_view mnemonic;
  Form form = Form::illegal;
  // What stands between the two operands of an operator or a branch: an infix symbol or ",".
  std::string_view symbol = {};
  // The result of an operator. For a branch, 1 when it is taken.
  Computed (*meaning)(Word left, Word right) = nullptr;
  // An access covers `width` bytes from byte unit * (rb + number), or unit * (rb + scale * rc).
  std::uint8_t width = 0;
  std::uint8_t unit = 1;
  std::uint8_t scale = 1;
  bool is_signed = false;
};

// Felty's name for the immediate form of ADD.
constexpr std::string_view add_immediate_mnemonic = "ADDC";

std::span<const Operation> operations();
const Operation& operation(Opcode opcode);
// By mnemonic in either letter case, ADDC included. Null when there is none.
const Operation* find_operation(std::string_view mnemonic);

// Fields that the form does not use are zero.
struct Instruction {
  Opcode opcode = Opcode::illegal;
  std::uint8_t a = 0;
  std::uint8_t b = 0;
  std::uint8_t c = 0;
  // For operators, loads and stores: `number` is the operand, not rc. For branches: b, not rb.
  bool immediate = false;
  // Distances count words from the instruction itself.
  std::int32_t number = 0;

  bool operator==(const Instruction&) const = default;
};

// The values that Instruction::number can take in a form, both ends included.
struct NumberRange {
  std::int32_t lowest;
  std::int32_t highest;
};
NumberRange number_range(Form form);

Instruction decode(Word word);
// Nothing when a field is out of range, or is set although the form has no use for it.
std::optional<Word> encode(const Instruction& instruction);

// The text of the word at `address`. A target is printed as `target_name` if one is given, else as
// its address in hexadecimal.
std::string disassemble(Word word, std::int64_t address, std::string_view target_name = {});

// The address named by a branch, BR, CALL or ADR that lies at `address`.
std::optional<std::int64_t> relative_target(const Instruction& instruction, std::int64_t address);

// Sets of registers, with bit r for register r. HOST reads every register and writes r0.
std::uint32_t registers_read(const Instruction& instruction);
std::uint32_t registers_written(const Instruction& instruction);

}  // namespace fpcc
