// Instructions, pseudo-instructions and their layout.
#include <doctest/doctest.h>

#include <random>

#include "machine/stepper.hpp"
#include "tests/assembler/support.hpp"

namespace fpcc {
namespace {

// Runs the code with the given r1 and r2, and returns r0.
Word run(const Program& program, Word r1, Word r2) {
  static GuestMemory memory;
  const Segment& code = program.module.segments.front();
  memory.load_words(code.base, code.words);
  Permissions permissions;
  permissions.executable.add(image_start, image_start + std::uint64_t{4} * code.size);
  MachineState state{{0, r1, r2}, code.base};
  state.registers[return_register] = exit_address;
  REQUIRE(run_stepper(state, memory, permissions, nullptr, 1'000'000).ending == Ending::returned);
  return state.registers[0];
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

TEST_CASE("what the disassembler prints assembles to the same word") {
  std::mt19937 random(1);
  std::vector<Word> words;
  std::string source;
  while (words.size() < 20'000) {
    auto word = static_cast<Word>(random());
    if (words.size() % 3 == 0) word &= 0x03ff07ff;  // the register forms
    if (words.size() % 7 == 0) word &= 0xfc1f0000;  // the forms with unused fields
    if (words.size() % 11 == 0) word &= 0xfc00ffff;
    const Opcode opcode = decode(word).opcode;
    if (opcode == Opcode::illegal) word = 0;
    source += disassemble(word, std::int64_t{image_start / 4} + std::ssize(words)) + '\n';
    words.push_back(word);
  }
  for (const Operation& row : operations())
    CHECK(source.find(std::string(row.mnemonic)) != std::string::npos);
  CHECK(code_of(with_entry(source)) == words);
}

TEST_CASE("other spellings") {
  const std::pair<const char*, const char*> cases[]{
      {"addc R4 := (R0 + 1)", "ADDC r4 := r0 + 1"},
      {"ld r1:=M(r2)", "LD r1 := m(r2 + 0)"},
      {"STW m(r31 - 4 + 1) := r7", "STW m(r31 - 3) := r7"},
      {"ADD r1 := r1 + 2 * 3 - 1", "ADDC r1 := r1 + 5"},
      {"AND r1 := r1 & (1 << 4 | 0b11)", "AND r1 := r1 & 19"},
      {"SEQ r1 := r2 == '#'  # a comment", "SEQ r1 := r2 = 35"},
      {"MOV r1 := r2", "ADDC r1 := r2 + 0"},
      {"MOV r1 := 0x1fffff", "MOV r1 := 2097151"},
      {"MOV r1 := 0x200001", "MOV r1 := 1; HIGH r1 := r1, 32"},
      {"MOV r1 := -2", "MOV r1 := 65534; HIGH r1 := r1, 65535"},
      {"NOP\na: b: MOV r1 := b + 1", "ADDC r0 := r0 + 0; ADR r1 := 0x2"},
      {"JMP f\nCALL f\nCALL r6, r5\nRET", "BR 0x0; CALL r7, 0x0; CALLR r6, r5; JMP r7"},
      {"TRAP\n.word 0, 0", "TRAP 0; ILLEGAL; ILLEGAL"},
      {"ADRB r1 := x + 3\n.data\nx: .zero 4",
       "ADR r1 := 0x3; MUL r1 := r1 * 4; ADDC r1 := r1 + 3"}};
  for (const auto& [source, expected] : cases) CHECK(listing(with_entry(source)) == expected);
}

TEST_CASE("every branch means what it says, near or far") {
  struct Test {
    const char* mnemonic;
    const char* symbol;
    bool is_signed;
    bool if_less, if_equal, if_greater;
  };
  const Test tests[]{
      {"BEQ", "=", false, false, true, false}, {"BNE", "!=", false, true, false, true},
      {"BGT", ">", false, false, false, true}, {"BLE", "<=", false, true, true, false},
      {"BLT", "<", false, true, false, false}, {"BGE", ">=", false, false, true, true},
      {"BGTS", ">", true, false, false, true}, {"BLES", "<=", true, true, true, false},
      {"BLTS", "<", true, true, false, false}, {"BGES", ">=", true, false, true, true}};
  const std::string far = ".word 0" + repeated(",0", 0x8000) + '\n';
  for (const Test& test : tests)
    for (const std::string right : {"r2", "0", "1", "31"})
      for (const std::string& gap : {std::string(), far}) {
        const std::string branch =
            std::string(test.mnemonic) + " (r1 " + test.symbol + ' ' + right + ") yes\n";
        CAPTURE(branch);
        const Program program = with_entry(branch + "RET\n" + gap + "yes: MOV r0 := 1\nRET");
        const std::int64_t b = right == "r2" ? 30 : std::stoi(right);
        for (const Word word : {0U, 1U, 2U, 30U, 31U, 32U, 0x80000000U, 0xffffffffU}) {
          const std::int64_t a =
              test.is_signed ? static_cast<std::int32_t>(word) : std::int64_t{word};
          const bool is_taken = a < b ? test.if_less : a == b ? test.if_equal : test.if_greater;
          CHECK(run(program, word, 30) == Word{is_taken});
        }
      }
}

TEST_CASE("a branch is lengthened only when it must be") {
  const auto extra_words = [](const std::string& before, int gap, const std::string& after) {
    return std::ssize(code_of(with_entry(before + repeated("NOP\n", gap) + after))) - gap - 2;
  };
  CHECK(extra_words("BEQ (r1 = 0) end\n", 0x7ffe, "end: RET") == 0);
  CHECK(extra_words("BEQ (r1 = 0) end\n", 0x7fff, "end: RET") == 1);
  CHECK(extra_words("RET\n", 0x7fff, "BEQ (r1 = 0) f") == 0);
  CHECK(extra_words("RET\n", 0x8000, "BEQ (r1 = 0) f") == 1);
}

TEST_CASE("a cascade of lengthened branches settles") {
  constexpr int count = 3000;
  std::string source;
  // Each branch reaches until all those after it have grown.
  for (int i = 0; i < count; ++i)
    source += "BEQ (r1 = " + std::to_string(i == 7 ? 1 : 0) + ") to" + std::to_string(i) + '\n';
  source += repeated("ILLEGAL\n", 0x8000 - 2 * count + 1);
  for (int i = 0; i < count; ++i)
    source += "to" + std::to_string(i) + ": MOV r0 := " + std::to_string(i) + "\nRET\n";
  const Program program = with_entry(source);
  CHECK(run(program, 0, 0) == 0);
  CHECK(run(program, 1, 0) == 7);
}

TEST_CASE("each word knows its line") {
  const Program program = with_entry("\n  MOV r1 := -1  # wide\nend:\n  RET\n");
  REQUIRE(program.lines.size() == 3);
  CHECK(program.lines[1].number == 3);
  CHECK(program.lines[1].text == "  MOV r1 := -1  # wide");
  CHECK(program.lines[2].number == 5);
  CHECK(program.labels.at("end") == 2);
}

}  // namespace
}  // namespace fpcc
