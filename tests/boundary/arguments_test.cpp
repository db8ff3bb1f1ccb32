// Which arguments the boundary takes, and why it refuses the others.
#include <doctest/doctest.h>

#include "tests/boundary/guest.hpp"

using namespace fpcc;
using namespace fpcc::test;

TEST_CASE("scalars are range-checked and sign-extended") {
  Guest guest(returning("(r0 a: i8, r1 b: u16, r2 c: i32, r3 d: u32, r4 = 9)"));
  guest.enter({-128, 65535, INT32_MIN, UINT32_MAX});
  CHECK(guest.reg(0) == 0xffffff80);
  CHECK(guest.reg(2) == 0x80000000);
  CHECK(guest.reg(4) == 9);
  CHECK_FAILS(refused, guest.enter({128, 0, 0, 0}), "argument a: 128 is outside i8 (-128 to 127)");
  CHECK_FAILS(refused, guest.enter({0, -1, 0, 0}), "argument b");
  CHECK_FAILS(refused, guest.enter({0, 0, 0x80000000, 0}), "argument c");
  CHECK_FAILS(refused, guest.enter({0, 0, UINT64_MAX, 0}), "argument c");
  CHECK_FAILS(refused, guest.enter({0, 0, 0, 0x100000000}), "argument d");
  CHECK_FAILS(unusable, guest.enter({0, 0, 0}), "takes 4 arguments, not 3");
  CHECK_FAILS(unusable, guest.enter({guest.buffer("x"), 0, 0, 0}), "expected a number");
}

TEST_CASE("a buffer may be longer than its declared range, which alone is permitted") {
  Guest guest(".entry f(r0 p: const u8[n], r1 n: i32)\n LDB r0 := m(r0 + 2)\n RET\n");
  const auto bytes = guest.buffer("abcd");
  CHECK(guest.run({bytes, 3}) == Ending::returned);
  CHECK(guest.reg(0) == 'c');
  CHECK(guest.run({bytes, 2}) == Ending::not_readable);
  CHECK(guest.run({bytes, -5}) == Ending::not_readable);
  CHECK_FAILS(refused, guest.enter({bytes, 5}), "has 4 bytes, and its declared range needs 5");
  CHECK_FAILS(refused, guest.enter({std::string_view("abcd"), 4}), "not in this sandbox");
  CHECK_FAILS(refused, guest.enter({std::span(bytes.data(), 5), 5}), "not in this sandbox");
}

TEST_CASE("no buffer has 2^31 bytes") {
  Guest guest(returning("(r0 p: u16[n], r1 n: u32)"));
  guest.boundary.extend_arguments(0x90000000);
  const std::vector<Argument> large{guest.boundary.argument_area(), 0x40000000};
  guest.enter({large[0], 0x3fffffff});
  CHECK_FAILS(refused, guest.enter(large), "2 GiB");
  CHECK_FALSE(guest.boundary.try_enter(guest.entry, std::span(large)));
  CHECK_FAILS(refused, guest.boundary.extend_arguments(arguments_end), "at most");
}

TEST_CASE("a writable buffer overlaps no other, and must be writable for the host") {
  Guest guest(returning("(r0 out: u8[4], r1 a: const u8[4], r2 b: const u8[4])"));
  const auto bytes = guest.buffer("abcdefgh");
  guest.enter({bytes, bytes.subspan(4), bytes.subspan(4)});
  CHECK_FAILS(refused, guest.enter({bytes, bytes.subspan(4), bytes.subspan(3)}), "overlaps out");
  const std::span<const std::uint8_t> fixed = bytes;
  CHECK_FAILS(unusable, guest.enter({fixed, fixed.subspan(4), fixed.subspan(4)}), "writable");
}

TEST_CASE("requires is exact, and refuses on doubt") {
  const auto accepts = [](const std::string& condition, std::string_view bytes, Word n) {
    Guest guest(returning("(r0 p: const u8[n], r1 n: u32) requires " + condition),
                choose_policy("sandbox"), {.evaluation = 10'000});
    return message_of(Failure::refused, [&] { guest.enter({guest.buffer(bytes), n}); });
  };
  const char* sorted = "forall k in 1 .. n: p[k - 1] <= p[k]";
  CHECK_HAS(accepts(sorted, "abca", 3), "nothing was thrown");
  CHECK_HAS(accepts(sorted, "abca", 4), "p[k - 1] <= p[k], which is false");
  CHECK_HAS(accepts("p[0] == 1 || n == 0", "", 0), "nothing was thrown");
  CHECK_HAS(accepts("p[3] == 100", "abcd", 3), "reads outside the declared buffers");
  CHECK_HAS(accepts("!(p[3] == 0)", "abcd", 3), "reads outside the declared buffers");
  CHECK_HAS(accepts("n * 0x100000000 * 0x100000000 == 0", "a", 1), "which is false");
  CHECK_HAS(accepts("0 < 0x7000000000000000 * 0x7000000000000000 * 64", "", 0), "128 bits");
  CHECK_HAS(accepts("forall k in 0 .. 0x7000000000000000: true", "", 0), "evaluation limit");
}

TEST_CASE("lengths and conditions see only what is declared") {
  Guest guest(returning("(r0 p: const u8[n], r1 n: u32, r2 q: const u8[1])"));
  Signature& signature = guest.module.entries[0].signature;
  const auto bytes = guest.buffer("\2\3");
  signature.parameters[0].detail = {Formula::element, 1, {{Formula::slot, 2}}};
  guest.enter({bytes, 0, bytes});
  CHECK_FAILS(refused, guest.enter({bytes, 0, bytes.subspan(1)}), "needs 3");
  signature.parameters[0].detail = {Formula::element, 1, {{Formula::slot, 0}}};
  CHECK_FAILS(refused, guest.enter({bytes.subspan(1), 0, bytes}), "outside the declared buffers");
  signature.parameters[0].detail = {Formula::slot, stack_register};
  CHECK_FAILS(refused, guest.enter({bytes, 0, bytes}), "does not declare");
  signature.parameters[0].detail = {Formula::always};
  CHECK_FAILS(refused, guest.enter({bytes, 0, bytes}), "not an expression");
}

TEST_CASE("a refused call changes nothing that the guest can see") {
  Guest guest(returning("(r0 items: list(int), r1 n: u32) requires n == 1"));
  guest.enter({Value::list(std::vector<Word>{7}), 1});
  const MachineState before = guest.boundary.state();
  CHECK_FAILS(refused, guest.enter({Value::list(std::vector<Word>{8, 9}), 2}), "n == 1");
  CHECK(guest.boundary.state() == before);
  CHECK(guest.boundary.memory().read(4 * (std::uint64_t{guest.reg(0)} + 1), 4) == 7);
}

TEST_CASE("limits are checked") {
  const Policy policy = choose_policy("sandbox");
  CHECK_FAILS(refused, Guest(returning("() stack 65"), policy, {.stack = 64}), "65 bytes of stack");
  CHECK_FAILS(unusable, Guest(returning("()"), policy, {.stack = image_start}), "stack limit");
  CHECK_FAILS(unusable, Guest(returning("()"), policy, {.heap = heap_end}), "heap limit");
}

TEST_CASE("code with no proof gets stuck where the policy says") {
  const auto ending = [](const std::string& code, const char* policy = "sandbox") {
    Guest guest(".entry f(r1 items: list(int))\nstart: " + code + "\n RET\n",
                choose_policy(policy));
    return guest.run({Value::list({})});
  };
  CHECK(ending("ST m(r8 + 0) := r0") == Ending::returned);
  CHECK(ending("ST m(r1 + 0) := r0") == Ending::not_writable);
  CHECK(ending("LD r0 := m(r1 - 1)") == Ending::not_readable);
  CHECK(ending("LDB r0 := m(r31 + 0)") == Ending::not_readable);
  CHECK(ending("ADR r0 := start\n LD r0 := m(r0 + 0)") == Ending::not_readable);
  CHECK(ending("ADR r0 := start\n LD r0 := m(r0 + 0)", "basic") == Ending::returned);
  CHECK(ending("ADR r0 := start\n ST m(r0 + 0) := r0", "basic") == Ending::not_writable);
  CHECK(ending("ST m(r1 + 0) := r0", "basic") == Ending::returned);
  CHECK(ending("LDB r0 := m(r31 + 0)", "basic") == Ending::unmapped);
  CHECK(ending("JMP r1") == Ending::not_executable);
}

TEST_CASE("a false postcondition is seen, unless the policy leaves results unchecked") {
  const std::string source = returning("(r0 a: u32) -> (r0 b: u8) ensures b != 7");
  Guest guest(source);
  for (const Word number : {6U, 7U, 256U}) {
    guest.run({number});
    CHECK(guest.boundary.returned() == (number == 6 ? Truth::yes : Truth::no));
  }
  Guest unchecked(source, choose_policy("basic"));
  unchecked.run({7});
  CHECK(unchecked.boundary.returned() == Truth::yes);
}
