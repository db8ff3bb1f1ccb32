// Every error names its place and its cause, and no text crashes the assembler.
#include <doctest/doctest.h>

#include <random>

#include "consumer/io/text.hpp"
#include "tests/assembler/support.hpp"

namespace fpcc {
namespace {

TEST_CASE("an error shows the line and a caret") {
  CHECK(error_in(".entry f()\n\tADD r1 := r2 - 1  # \x1b[0m\n") ==
        "t.s:2:15: expected '+', but found '-'\n\tADD r1 := r2 - 1  # " + printable("\x1b") +
            "[0m\n\t             ^");
}

TEST_CASE("errors name the place and the cause") {
  struct Case {
    const char* body;
    const char* place;
    const char* cause;
  };
  const Case cases[]{
      {"FROB r1", "2:1", "expected an instruction"},
      {"MOV r32 := 1", "2:5", "a register from r0 to r31"},
      {"MOV r1 := 1 ; one", "2:13", "comments start with '#'"},
      {"MOV r1 := 0x100000000", "2:11", "to 4294967295"},
      {"MOV r1 := 99999999999999999999", "2:11", "too large"},
      {"MOV r1 := 12ab", "2:11", "expected a number"},
      {"MOV r1 := 1 / 0", "2:13", "divides"},
      {"MOV r1 := 4 << 62", "2:13", "64 bits"},
      {"MOV r1 := 'ab'", "2:11", "one byte"},
      {"ADDC r1 := r1 + 65536", "2:17", "from 0 to 65535"},
      {"SUB r1 := r1 - 2 + 3", "2:18", "parentheses"},
      {"LD r1 := m(r2 - 32769)", "2:15", "from -32768"},
      {"LDH r1 := m(r2 + r3)", "2:18", "write 2*rN"},
      {"BEQ (r1 = 32) f", "2:11", "put it in a register"},
      {"BEQ (r1 = r2) nowhere", "2:15", "'nowhere' is not defined"},
      {"BR 114", "2:4", "use a label"},
      {"ADR r1 := b\n.data\n.zero 5000000\nb: .word 0", "2:11", "put large arrays last"},
      {"HOST clock", "2:6", "--policy"},
      {"a: NOP\na: RET", "3:1", "already defined on line 2"},
      {"r1: RET", "2:1", "expected a label"},
      {".text\nRET", "2:1", "no directive .text"},
      {".byte 1\nRET", "2:1", "put .constants or .data"},
      {"RET\n.data\nRET", "4:1", "put .code"},
      {"RET\n.data\n.byte 256", "4:7", "from -128 to 255"},
      {"RET\n.data\n.zero -1", "4:7", "number of bytes"},
      {"a: RET\n.data\n.word a", "4:7", "take it with ADR"},
      {"RET\n.data\n.string \"open", "4:9", "not closed"},
      {"RET\n.data\n.string \"a\\q\"", "4:11", "unknown escape"},
      {".if 1\nRET", "2:1", "no .endif"},
      {".else\nRET", "2:1", "no .if"},
      {"RET\n.entry g()", "3:8", "no instruction follows"},
      {".entry f()\nRET", "2:8", "already declared"},
      {".entry g(r0 a: u32,\n  r7 b: u32)\nRET", "3:3", "reserved"},
      {".entry g(r0 a: u32, r0 b: u32)\nRET", "2:10", "named twice"},
      {".entry g(r6 = away)\nRET", "2:15", "not the label of an instruction"},
      {".entry g(r0 a: u32)\n  requires b < 1\nRET", "3:12", "declared name"},
      {".type intlist = int\nRET", "2:7", "already defined"},
      {".define N = 100000\n.type t = record(const N, tree)\nRET", "3:27", "expected a type"},
      {".invariant r1 : tree\nRET", "2:17", "expected a type"},
      {".invariant r1 < 2 r3\nRET", "2:19", "end of the declaration"},
      {".invariant r1\nRET", "2:14", "expected a condition"},
      {".invariant\nRET", "2:11", "found the end"}};
  for (const Case& each : cases) {
    const std::string message = error_in(std::string(".entry f()\n") + each.body);
    CAPTURE(message);
    CHECK(message.starts_with(std::string("t.s:") + each.place + ": "));
    CHECK(message.find(each.cause) < message.find('\n'));
  }
  CHECK(error_in("").starts_with("t.s: there is no entry point"));
  CHECK(error_in("", {{"2x"}}).starts_with("-D:1:1: expected NAME or NAME=VALUE"));
}

TEST_CASE("deep nesting and long lines get a short message") {
  for (const char* start : {"MOV r1 := ", ".invariant ", ".type t = "}) {
    const std::string message = error_in(std::string(".entry f()\nRET\n") + start +
                                         std::string(1'000'000, '(') + "\n.word 0");
    CHECK(message.find("nested too deeply") != std::string::npos);
    CHECK(message.size() < 600);
  }
}

TEST_CASE("damaged sources assemble or get an error with a place") {
  const std::string source = R"(.define N = 3
.type pair = record(int, intlist)
.import log(r0 level: u8)
.entry f(r0 p: const u8[N], r1 q: pair, r6 = loop) -> (r0 x: u32)
  stack 8
loop: .invariant r1 : pair, m8[p] <= N
  LDH r2 := m(r0 + 2*r3)
  BLTS (r2 < 0) loop + 1
.ifdef N
  ADRB r4 := text + sizeof(text)
.endif
  HOST log
.constants
text: .string "a\x41", "b"
)";
  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < 5000; ++round) {
    std::string damaged = source;
    for (int edit = 0; edit <= round % 3; ++edit)
      damaged.replace(random() % damaged.size(), random() % 4,
                      source.substr(random() % source.size(), random() % 4));
    const std::string message = error_in(damaged);
    CAPTURE(damaged);
    REQUIRE((message == "no error" || message.starts_with("t.s:")));
    if (message != "no error") ++refused;
  }
  CHECK(error_in(source) == "no error");
  CHECK(refused > 2500);
}

}  // namespace
}  // namespace fpcc
