// Signatures, types, hints, data and conditional assembly.
#include <doctest/doctest.h>

#include "consumer/io/source_syntax.hpp"
#include "consumer/reader/policy_text.hpp"
#include "tests/assembler/support.hpp"

namespace fpcc {
namespace {

Formula shape(std::string_view text) {
  Tokens tokens("shape", text);
  return read_shape(tokens, {});
}

TEST_CASE("a signature continues over lines, and takes constants and labels") {
  const Program program = assemble("t.s", R"(
    .define FRAME = 4 * 4
    back: RET
    .entry f(r0 bytes: const u8[n],   # a comment
             R1 n: u32, r5 = back, r6 = ahead)
        -> (r0 sum: u32)

      requires n <=
        FRAME
      stack FRAME
    stack: NOP
    ahead: RET
    .entry g()
      BR f
  )");
  REQUIRE(program.module.entries.size() == 2);
  const auto& [address, signature] = program.module.entries[0];
  CHECK(address == image_start / 4 + 1);
  CHECK(signature.stack == 16);
  CHECK(print_formula(signature.precondition, SlotNames{{1, "n"}}) == "n <= 16");
  CHECK(signature.parameters[2].detail.value == -1);
  CHECK(signature.parameters[3].detail.value == 1);
  CHECK(signature.results.size() == 1);
  CHECK(listing(program).ends_with("BR 0x1"));
}

TEST_CASE("a procedure is not an entry point, and its hints name its own parameters") {
  const Program program =
      with_entry("CALL g\n.procedure g(r3 n: u32)\n.invariant n <= stack_floor\nRET");
  CHECK(program.module.entries.size() == 1);
  REQUIRE(program.procedures.size() == 1);
  CHECK(procedure_at(program, 1) == program.procedures.data());
  CHECK(print_formula(program.hints.at(1).at(0).claim, SlotNames{{3, "n"}}) == "n <= 65536");
}

TEST_CASE("types build on each other") {
  const Program program = with_entry(
      ".type pair = record(int, intlist)\n"
      ".type maybe = const 0\n  | pair\nRET");
  CHECK(program.types.at("maybe").formula == shape("const 0 | record(int, list(int))"));
}

TEST_CASE("hints name registers, parameters, labels and memory") {
  const Program program = assemble("t.s", R"(
    .entry f(r1 items: intlist, r2 n: u32)
      NOP
    loop:
      .invariant R1 : intlist, r2 <= n,
        m[r1 + 2] : list(int), r6 == loop
      .invariant (m8[r3] == m16[r4] || m32[r31] == entry_r7), forall i in 0 .. n: i <= r0
      RET
  )");
  REQUIRE(program.hints.size() == 1);
  const std::vector<Assertion>& hints = program.hints.at(1);
  REQUIRE(hints.size() == 6);
  const auto number = [](std::int64_t n) { return Formula{Formula::number, n}; };
  const auto slot = [](std::int64_t i) { return Formula{Formula::slot, i}; };
  const auto now = [&](std::int64_t r) { return slot(current_slots + r); };
  const auto element = [&](int size, int stride, const Formula& index) {
    const Formula offset{Formula::times, 0, {number(stride), index}};
    return Formula{Formula::element, size, {{Formula::plus, 0, {number(0), offset}}}};
  };
  CHECK(hints[0].claim == now(1));
  CHECK(hints[0].shape == shape("list(int)"));
  CHECK(hints[1].claim == Formula{Formula::at_most, 0, {now(2), slot(2)}});
  CHECK_FALSE(hints[1].shape.has_value());
  CHECK(hints[1].source.number == 5);
  CHECK(hints[2].claim == element(4, 4, {Formula::plus, 0, {now(1), number(2)}}));
  CHECK(hints[2].source.number == 6);
  CHECK(hints[3].claim.operands[1] == Formula{Formula::plus, 0, {slot(base_slot), number(1)}});
  CHECK(hints[4].claim.operands[0].operands ==
        std::vector{element(1, 1, now(3)), element(2, 1, now(4))});
  CHECK(hints[4].claim.operands[1].operands == std::vector{element(4, 1, now(31)), slot(7)});
  CHECK(hints[5].claim.kind == Formula::every);
}

TEST_CASE("constants and data follow the code") {
  const Program program = with_entry(R"(
      MOV r0 := sizeof(text)
      ADR r1 := counter
    .data
      counter: .word -1
      scratch: .zero 1000000
    .constants
      text: alias: .string "a#\n\x41"
      mixed: .byte 1, -1
        .half 0x1234
        .ascii "z"
      .zero 7
    .code
      MOV r2 := sizeof(alias) * 100 + sizeof(mixed)
  )");
  CHECK(listing(program) == "MOV r0 := 5; ADR r1 := 0x8; MOV r2 := 512");
  const std::vector<Segment>& segments = program.module.segments;
  REQUIRE(segments.size() == 3);
  CHECK(segments[1].region == Region::constants);
  CHECK(segments[1].base == image_start / 4 + 3);
  CHECK(segments[1].words == std::vector<Word>{0x410a2361, 0, 0x1234ff01, 'z', 0});
  CHECK(segments[2].base == segments[1].base + 5);
  CHECK(segments[2].size == 250'001);
  CHECK(segments[2].words == std::vector<Word>{0xffffffff});
}

TEST_CASE("-D sets constants and chooses lines") {
  const std::string source = R"(
    .define PORT = 22
    .ifdef QUIET
      .if PORT - 22
        TRAP 1
      .else
        TRAP 2
      .endif
    .else
      MOV r0 := PORT
    .endif
    .ifndef PORT
      not read at all "
    .endif
  )";
  CHECK(listing(with_entry(source)) == "MOV r0 := 22");
  CHECK(listing(with_entry(source, {{"PORT=0x50"}})) == "MOV r0 := 80");
  CHECK(listing(with_entry(source, {{"QUIET"}})) == "TRAP 2");
  CHECK(listing(with_entry(source, {{"QUIET", "PORT"}})) == "TRAP 1");
}

TEST_CASE("host functions come from .import, or from the policy when they are called") {
  const Policy console = stock_policy("console").value_or(Policy{});
  const Program program =
      with_entry("HOST random\nHOST log\nHOST clock\nHOST random\n.import log(r0 level: u8)\n",
                 {.hosts = console.hosts});
  CHECK(listing(program) == "HOST 1; HOST 0; HOST 2; HOST 1");
  REQUIRE(program.module.imports.size() == 3);
  CHECK(program.module.imports[1].name == "random");
  CHECK(program.module.imports[1].precondition.kind != Formula::always);
}

TEST_CASE("CRLF, a byte-order mark, tabs and letter case change nothing") {
  const Program plain = assemble("t.s", ".entry f(r1 n: u32)\n stack 8\nl: BEQ (r1 = 0) l\nRET\n");
  const Program saved = assemble(
      "t.s", "\xef\xbb\xbf.ENTRY\tf(R1 n:\tu32)\r\n\tstack 8\r\nl:\tbeq\t(R1 = 0)\tl\r\nRet");
  CHECK(code_of(saved) == code_of(plain));
  CHECK(print_signature(saved.module.entries[0].signature) ==
        print_signature(plain.module.entries[0].signature));
}

}  // namespace
}  // namespace fpcc
