// Linking assembly modules: what is joined, and what is refused.
#include <doctest/doctest.h>

#include "producer/program/binary_writer.hpp"
#include "producer/program/interface.hpp"
#include "tests/support/modules.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

// The body of a procedure that passes its arguments on.
std::string calls(const std::string& callee, const std::string& before = "") {
  return "\nSUB r31 := r31 - 4\nSTW m(r31 + 0) := r7\n" + before + "\nCALL " + callee +
         "\nLDW r7 := m(r31 + 0)\nADDC r31 := r31 + 4\nRET\n";
}

// It only assumes `f`, so any signature will do.
const LinkInput& client(const std::string& assumed, const std::string& policy = "sandbox") {
  return module("client.s", ".extern f" + assumed + "\n.entry main()\nRET\n", policy);
}

const LinkInput& library(const std::string& exported, const std::string& policy = "sandbox") {
  return module("library.s", ".export f" + exported, policy);
}

const std::string halves =
    "(r0 n: u32) -> (r0 m: u32) requires n < 100 ensures 2 * m <= n\n"
    "SHR r0 := r0 >> 1\nRET";

// Counts down, by turns with the other module.
std::string bouncing(const std::string& own, const std::string& other) {
  const std::string signature = "(r0 n: u32) -> (r0 zero: u32) ensures zero == 0\n";
  return ".extern " + other + signature + ".export " + own + signature +
         "BEQ (r0 = 0) done\nMOV r1 := stack_floor + 4\nBLT (r31 < r1) full" +
         calls(other, "SUB r0 := r0 - 1") + "done: RET\nfull: TRAP 1\n";
}

}  // namespace

TEST_CASE("a client and a library are certified apart, linked in either order, and run") {
  const LinkInput& underline = sample("link/underline.s");
  const LinkInput& fill = sample("link/fill.s");
  for (const Linked& linked : {link({underline, fill}), link({fill, underline})}) {
    Sandbox sandbox(loaded(linked.binary));
    std::string line = "title";
    CHECK(sandbox.function("underline")(line, 5).value == 3);
    CHECK(line == "t---e");
    CHECK(sandbox.function("fill")(line, 2, '*').value == 2);
    CHECK(line == "**--e");
  }
  CHECK(Sandbox(loaded(fill.bytes)).function()(std::string("a"), 1, 0).returned());
}

TEST_CASE("a module with open imports is refused by name, with or without its note") {
  const LinkInput& open = module("open.s", ".extern f()\n.extern g()\n.entry main()\nRET");
  CHECK_FAILS(rejected, loaded(open.bytes), "open imports, which `fpcc link` must resolve: f, g");
  Binary binary = read_binary(open.bytes);
  binary.module.notes.clear();
  CHECK_FAILS(rejected, loaded(write_binary(binary)), "does not show this code safe");
  CHECK_FAILS(rejected, link({open, library("()\nRET")}),
              "no module exports these imports: `g` of open.s");
}

TEST_CASE("a call of an import must meet the assumed signature, and learns only that") {
  const std::string f = ".extern f(r0 n: u32) -> (r0 m: u32) requires n < 9 ensures m <= n\n";
  CHECK_FAILS(rejected, module("a.s", f + ".entry main(r0 n: u32) stack 4" + calls("f")),
              "`requires` of `f`");
  CHECK_FAILS(rejected,
              module("a.s", f + ".entry main() -> (r0 m: u32) ensures m < 8 stack 4" +
                                calls("f", "MOV r0 := 8")),
              "the `ensures` of `main` must hold");
  CHECK_FAILS(rejected, module("a.s", f + ".entry main()\nBR f"), "must not leave the code");
  CHECK_FAILS(rejected, library("()\nMOV r31 := 0\nRET"), "must restore r31");
  CHECK_FAILS(unusable, module("a.s", f + ".export f()\nRET"), "'f' is already declared");
}

TEST_CASE("consequence: the export may require less and ensure more") {
  const std::string shape = "(r0 n: u32) -> (r0 m: u32) ";
  CHECK_NOTHROW(link({client(shape + "requires n < 50 ensures m < 25 stack 8"), library(halves)}));
  CHECK_NOTHROW(link({client("(r0 n: u8) -> (r0 m: u8) requires n < 100"), library(halves)}));
  const std::string report = message_of(Failure::rejected, [&] {
    return link({client(shape + "requires n <= 100"), library(halves)});
  });
  CHECK_HAS(report, "`f` of library.s is not what client.s assumes");
  CHECK_HAS(report, "assumed:  f(r0 n: u32) -> (r0 m: u32) requires n <= 100");
  CHECK_HAS(report, "exported: f(r0 n: u32) -> (r0 m: u32) requires n < 100 ensures 2 * m <= n");
  CHECK_HAS(report, "counterexample: n = 100");
  CHECK_FAILS(rejected, link({client(shape + "requires n < 51 ensures m < 25"), library(halves)}),
              "counterexample: n = 50, m at the return = 25");
  CHECK_FAILS(rejected, link({client("() stack 4"), library("() stack 8\nRET")}),
              "needs more stack");
}

TEST_CASE("the frame rule: what lies outside the export's buffers is unchanged") {
  const LinkInput& head = library("(r0 p: u8[2])\nSTB m(r0 + 1) := r0\nRET");
  CHECK_NOTHROW(link({client("(r0 p: u8[4]) requires p[2] == 7 ensures p[2] == 7"), head}));
  CHECK_FAILS(rejected, link({client("(r0 p: u8[4]) requires p[1] == 7 ensures p[1] == 7"), head}),
              "the export's postcondition");
  const LinkInput& stateful =
      library("(r0 p: u8[2])\nADR r1 := x\nST m(r1 + 0) := r0\nRET\n.data\nx: .word 0");
  CHECK_FAILS(rejected,
              link({client("(r0 p: u8[4]) requires p[2] == 7 ensures p[2] == 7"), stateful}),
              "the export's postcondition");
  CHECK_FAILS(rejected, link({client("(r0 p: u8[1])"), head}), "must lie inside a buffer");
  CHECK_FAILS(rejected, link({client("(r0 p: const u8[2])"), head}), "inside a writable buffer");
  const LinkInput& keeps = library("(r0 items: intlist) -> (r0 same: intlist)\nRET");
  CHECK_NOTHROW(link({client("(r0 items: intlist, r1 n: u8) -> (r0 same: intlist)"), keeps}));
  CHECK_FAILS(rejected, link({client("(r0 n: u32) -> (r0 same: intlist)"), keeps}), "precondition");
}

TEST_CASE("auxiliary variables are chosen by each call, within what the link assumes") {
  const LinkInput& user =
      module("user.s",
             ".auxiliary b\n.extern f(r0 n: u32) -> (r0 m: u32) requires n == b ensures m <= b\n"
             ".export g(r0 n: u32) -> (r0 m: u32) requires n == b ensures m <= b stack 4" +
                 calls("f"));
  CHECK_FAILS(rejected, link({user, library(halves)}), "--assume CONDITION");
  CHECK_FAILS(rejected, link({user, library(halves)}, {.assumptions = {"b <= 100"}}), "b = 100");
  CHECK_FAILS(unusable, link({user, library(halves)}, {.assumptions = {"c < 9"}}), "found `c`");
  Sandbox sandbox(
      loaded(link({user, library(halves)}, {.assumptions = {"b < 100", "b > 3"}}).binary));
  CHECK(sandbox.function("g")(99).value == 49);
  CHECK_FAILS(refused, sandbox.function("g")(100), "requires");
  CHECK_FAILS(refused, sandbox.function("g")(3), "requires");
  const LinkInput& vague =
      module("vague.s", ".auxiliary b\n.extern f()\n.export g(r0 n: u32) requires n < b\nRET");
  CHECK_FAILS(rejected, link({vague, library("()\nRET")}), "no call of `g` determines `b`");
}

TEST_CASE("modules may import from one another, but not where calls must return") {
  Sandbox sandbox(loaded(
      link({module("ping.s", bouncing("ping", "pong")), module("pong.s", bouncing("pong", "ping"))})
          .binary));
  CHECK(sandbox.function("ping")(1001).returned());
  const auto passing = [](const std::string& own, const std::string& other) {
    return module(own + ".s",
                  ".extern " + other + "()\n.export " + own + "() stack 0\nMOV r1 := r7\n" +
                      "MOV r2 := stack_floor + 4\nBLT (r31 < r2) done" + calls(other) + "done: RET",
                  "total");
  };
  CHECK_FAILS(rejected, link({passing("ping", "pong"), passing("pong", "ping")}),
              "share no measure");
  const Linked total = link({sample("link/underline.s", "total"), sample("link/fill.s", "total")});
  CHECK(total.policies == std::vector<std::string>{"total"});
  CHECK(Sandbox(loaded(total.binary, "total")).function("underline")(std::string("abc"), 3).value ==
        1);
}

TEST_CASE("each module keeps its own constants and data, and host functions are shared") {
  const auto counter = [](const std::string& name, int step, const std::string& host) {
    return module(name + ".s",
                  ".export " + name + "() -> (r0 total: u32)\nMOV r0 := 5\nHOST " + host +
                      "\nADR r1 := step\nLD r1 := m(r1 + 0)\nADD r1 := r1 + r0\nADR r2 := sum\n"
                      "LD r0 := m(r2 + 0)\nADD r0 := r0 + r1\nST m(r2 + 0) := r0\nRET\n"
                      ".constants\nstep: .word " +
                      std::to_string(step) + "\n.data\nsum: .word 1",
                  "console");
  };
  const Linked linked = link({counter("tens", 10, "random"), counter("hundreds", 100, "clock")});
  Sandbox sandbox(loaded(linked.binary, "console"), {},
                  {{"write_bytes", [](const HostCall&) { return 0; }},
                   {"clock", [](const HostCall&) { return 2; }},
                   {"random", [](const HostCall&) { return 3; }}});
  CHECK(sandbox.function("tens")().value == 14);
  CHECK(sandbox.function("hundreds")().value == 103);
  CHECK(sandbox.function("tens")().value == 27);
}

TEST_CASE("a linked binary links again") {
  const LinkInput both{"both.pcc",
                       link({sample("link/underline.s"), sample("link/fill.s")}).binary};
  const std::string signature = "(r0 p: u8[4], r1 = 4, r2 value: u8)";
  const LinkInput& third = module("third.s", ".extern fill" + signature + "\n.entry word" +
                                                 signature + " stack 4" + calls("fill"));
  std::string text = "abcd";
  CHECK(Sandbox(loaded(link({third, both}).binary)).function("word")(text, '!').returned());
  CHECK(text == "!!!!");
}

TEST_CASE("duplicate names and clashing policies are refused") {
  const LinkInput& nothing = library("()\nRET");
  CHECK_FAILS(rejected, link({nothing, module("other.s", ".export f()\nNOP\nRET")}),
              "`f` is defined twice: in library.s and in other.s");
  CHECK_FAILS(rejected, link({client("()"), module("outer.s", ".entry f()\n.export g()\nRET")}),
              "outer.s does not export");
  CHECK_FAILS(rejected, link({module("plain.s", ".entry f()\nRET")}),
              "neither exports nor imports");
  CHECK_FAILS(rejected, link({client("()", "total"), nothing}),
              "the policies clash: client.s assumes that its imports meet `total`");
  CHECK_FAILS(rejected, link({client("()"), nothing}, {{choose_policy("total")}}),
              "the policies clash: the link is under `total`");
  CHECK(link({client("()"), library("()\nRET", "total")}).policies ==
        std::vector<std::string>{"sandbox"});
}

TEST_CASE("changed code, jumps or claims do not pass") {
  const std::vector<LinkInput> inputs{sample("link/underline.s"), sample("link/fill.s")};
  const Binary linked = read_binary(link(inputs).binary);
  REQUIRE(linked.module.segments.size() == 3);
  for (std::size_t segment = 0; segment < 3; ++segment) {
    Binary changed = linked;
    changed.module.segments[segment].words[0] += 1;
    CHECK_FAILS(rejected, loaded(write_binary(changed)), "does not show this code safe");
  }
  Binary unsafe = read_binary(inputs[1].bytes);
  unsafe.module.segments[0].words[2] += 1;
  CHECK_FAILS(rejected, link({inputs[0], {"unsafe.pcc", write_binary(unsafe)}}),
              "unsafe.pcc is rejected: its proof does not fit its code");

  Binary boastful = read_binary(library(halves).bytes);
  std::vector<Interface> claims = read_interfaces(boastful.module.notes[interface_note]);
  claims[0].entries[0].signature.precondition = {};
  boastful.module.notes[interface_note] = write_interfaces(claims);
  CHECK_FAILS(rejected, link({client("(r0 n: u32)"), {"b.pcc", write_binary(boastful)}}),
              "misstates what it proves");
}

TEST_CASE("a damaged list of modules is an error, or changes nothing that matters") {
  const Binary whole = read_binary(library(halves).bytes);
  const LinkInput& user = client("(r0 n: u8) requires n < 9");
  std::size_t refusals = 0;
  for (std::size_t at = 0; at < whole.module.notes.at(interface_note).size(); at += 3) {
    Binary damaged = whole;
    damaged.module.notes[interface_note][at] ^= 0x11;
    try {
      loaded(link({user, {"damaged.pcc", write_binary(damaged)}}).binary);
    } catch (const Error& error) {
      CAPTURE(error.what());
      CHECK(error.failure != Failure::internal);
      ++refusals;
    }
  }
  CHECK(refusals > 10);
}
