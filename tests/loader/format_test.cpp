// Truncated, corrupt, oversized and deeply nested inputs get a clear refusal.
#include <random>

#include "tests/kernel/nesting.hpp"
#include "tests/loader/raw_terms.hpp"
#include "tests/prover/certifying.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const Binary& sample() {
  static const Binary binary = certified(
      ".entry f(r0 p: const u8[n], r1 n: u32)\n BEQ (r1 = 0) done\n LDB r0 := m(r0 + 0)\ndone: "
      "RET\n",
      "sandbox", {.outline = false});
  return binary;
}

std::string reading(const std::string& bytes) {
  try {
    read_binary(bytes);
    return "read";
  } catch (const Error& error) {
    return error.failure == Failure::malformed ? error.what() : "not called malformed";
  }
}

// The verdict on a lemma of no name whose type and value are these instructions.
std::string declaring(const std::string& terms) {
  Binary binary = sample();
  binary.lemmas = numbers({0}) + nameless_lemma(terms);
  return loading(binary);
}

}  // namespace

TEST_CASE("a binary cut at any length, or with more after it, is malformed") {
  const std::string bytes = write_binary(sample());
  CHECK(write_binary(read_binary(bytes)) == bytes);
  for (std::size_t length = 0; length < bytes.size();
       length += length < 200 || length + 200 > bytes.size() ? 1 : 97)
    CHECK(reading(bytes.substr(0, length)).starts_with("binary, byte "));
  CHECK_SAYS(reading(bytes + '\0'), "bytes after the end");
}

TEST_CASE("the header says what is wrong with it") {
  CHECK_SAYS(reading("\177ELF and so on"), "not an fpcc binary");
  CHECK_SAYS(reading("\177PCC" + numbers({2, 1})),
             "it needs format version 2, and this fpcc has version 1");
  CHECK_SAYS(reading("\177PCC" + numbers({1, 9})), "it needs machine version 9");
  CHECK_SAYS(reading("\177PCC" + numbers({1, 1, 5000})), "a count is 5000, over the limit of 4096");
  CHECK_SAYS(reading("\177PCC" + numbers({1, 1, 1, 3})), "a segment's kind is 3");
  CHECK_SAYS(reading("\177PCC" + numbers({1, 1, 1, 0, std::uint64_t{1} << 32})),
             "over the limit of 4294967295");
  CHECK_SAYS(reading("\177PCC" + numbers({1, 1, 1, 0, 0, 0, 60'000'000})), "ends too early");
  CHECK_SAYS(reading("\177PCC" + std::string(11, '\xff')), "more than 64 bits");
  CHECK_SAYS(reading(std::string(max_binary_bytes + 1, 'x')), "exceeds the limit of 64 MiB");
}

TEST_CASE("each count, length and kind in the container has its limit") {
  const auto over = [](const std::vector<std::uint64_t>& fields, std::uint64_t limit) {
    CHECK_SAYS(reading("\177PCC" + numbers({1, 1}) + numbers(fields) + numbers({limit + 1})),
               ("over the limit of " + std::to_string(limit)).c_str());
  };
  over({1, 0, 0, 0}, max_binary_bytes);  // a segment's words
  over({0}, 4096);                       // entry points
  over({0, 0}, 4096);                    // imports
  over({0, 0, 0}, 4096);                 // notes
  over({0, 0, 0, 0, 0}, 8);              // certificates
  over({0, 1, 0}, 255);                  // a name
  over({0, 1, 0, 0}, 32);                // parameters
  over({0, 1, 0, 0, 1}, Parameter::label);
  over({0, 1, 0, 0, 1, 0, 0, 0, 0}, 1);  // a flag
}

TEST_CASE("each count and length in a section of declarations has its limit") {
  const auto section = [](const std::string& bytes) {
    Binary binary = sample();
    binary.lemmas = bytes;
    return loading(binary);
  };
  const auto body = [&](const std::vector<std::uint64_t>& fields) {
    return section(numbers({0, 0}) + text(numbers(fields)));
  };
  CHECK_SAYS(section(numbers({100'000})), "a count is 100000, over the limit");
  CHECK_SAYS(section(numbers({1, 256})), "over the limit of 255");
  CHECK_SAYS(section(numbers({0, 65536})), "over the limit of 65535");
  CHECK_SAYS(section(numbers({1}) + text("Z") + numbers({1, 0}) + text(numbers({65}))),
             "over the limit of 64");
  CHECK_SAYS(body({1, 256}), "over the limit of 255");
  CHECK_SAYS(body({2, 0, 0, 1001}), "over the limit of 1000");
  CHECK_SAYS(body({2, 0, 0, 1, 256}), "over the limit of 255");
  CHECK_SAYS(body({1, 0, code(TermOpcode::other, 5), 261}), "over the limit of 260");
}

TEST_CASE("signatures are limited in depth and size") {
  const std::string entry = "\177PCC" + numbers({1, 1, 0, 1, 0, 0, 0, 0});
  CHECK_SAYS(reading(entry + std::string(100'000, Formula::negation)), "nested too deeply");
  CHECK_SAYS(reading(entry + numbers({200})), "a formula's kind is 200");
  std::string wide(1, Formula::always);
  for (int i = 0; i < 17; ++i) wide = char{Formula::conjunction} + wide + wide;
  CHECK_SAYS(reading(entry + wide), "too large");
}

TEST_CASE("terms that are not terms") {
  using enum TermOpcode;
  const std::uint64_t prop = code(other, 0);
  CHECK_SAYS(declaring(numbers({prop})), "wrong number of terms");
  CHECK_SAYS(declaring(numbers({prop, prop, prop})), "wrong number of terms");
  CHECK_SAYS(declaring(numbers({prop, code(apply, 0)})), "lacks some of its parts");
  CHECK_SAYS(declaring(numbers({prop, code(linear, (std::uint64_t{1} << 61) - 1)})),
             "lacks some of its parts");
  CHECK_SAYS(declaring(numbers({prop, code(earlier, 1)})), "before the first");
  CHECK_SAYS(declaring(numbers({prop, code(global, 0)})), "not listed");
  CHECK_SAYS(declaring(numbers({prop, code(other, 256)})), "unknown kind of term");
  CHECK_SAYS(declaring(numbers({prop, code(other, 5), 2}) + "zz"), "not hexadecimal");
  CHECK_SAYS(declaring(numbers({prop, code(other, 5), 260}) + std::string(260, 'f')),
             "exhausted: in ``: an integer exceeds");
  CHECK_SAYS(declaring(numbers({prop, code(variable, std::uint64_t{1} << 32)})),
             "a variable is not bound");
  Binary binary = sample();
  binary.lemmas = numbers({0, 1, 0});
  CHECK_SAYS(loading(binary), "does not precede it");
}

TEST_CASE("a few bytes cannot ask for unbounded depth, time or memory") {
  using enum TermOpcode;
  const std::uint64_t prop = code(other, 0);
  const std::uint64_t pi = code(other, 2);
  const auto limited = [&](const std::string& terms, CheckLimits limits) {
    Binary binary = sample();
    binary.lemmas = numbers({0}) + nameless_lemma(terms);
    return verdict([&] { Loader(limits).load(write_binary(binary), policy_of("sandbox")); });
  };
  CHECK_SAYS(limited(std::string(300'001, static_cast<char>(prop)) +
                         std::string(300'000, static_cast<char>(pi)) + numbers({prop}),
                     nesting_limits),
             "limit on nesting");
  CHECK_SAYS(
      limited(numbers({prop, prop, code(lambda, std::uint64_t{1} << 50)}), {.memory = 1 << 20}),
      "limit on memory");
  std::string doubling = numbers({prop});
  for (int i = 0; i < 100; ++i) doubling += numbers({code(earlier, 0), pi});
  CHECK_SAYS(limited(doubling + numbers({prop}), {.steps = 100'000}), "limit on steps");
}

TEST_CASE("policy text") {
  const auto parsing = [](const std::string& text) {
    return verdict([&] { read_policy("mine", text); });
  };
  CHECK(parsing("# nothing is granted\n") == "accepted");
  CHECK(
      parsing(
          "function sum(a: i8[], n) decreases n = if n <= 0 then 0 else sum(a, n - 1) + a[n - 1]\n"
          "demand f(r0 p: const i8[n], r1 n: u32) -> (r0 y: i32) ensures y == sum(p, n)") ==
      "accepted");
  CHECK_SAYS(parsing("read stack\nwrite code"),
             "unusable: mine:2:11: code and constants are never writable");
  CHECK_SAYS(parsing("always returns read anywhere"), "cannot go with");
  CHECK_SAYS(parsing("write constants"), "never writable");
  CHECK_SAYS(parsing("read everything"), "mine:1:6: expected a region, found `everything`");
  CHECK_SAYS(parsing("define step : Prop := True"), "mine:1:1: expected `read`");
  CHECK_SAYS(parsing("host f() host f()"), "declared twice");
  CHECK_SAYS(parsing("host f(r32 x: u8)"), "expected a register, r0 to r31, found `r32`");
  CHECK_SAYS(parsing("host f(r0 p: u8[m])"), "expected a number or a declared name, found `m`");
  CHECK_SAYS(parsing("host f(r0 x: u8) requires x"), "expected a condition");
  CHECK_SAYS(parsing("host f(r0 x: u8) requires 1 < x < 2"), "expected a number");
  CHECK_SAYS(parsing("host f(r0 x: u8) requires x < 99999999999999999999"), "below 2^63");
  CHECK_SAYS(parsing("host f() stack -1"), "no stack has that size");
  CHECK_SAYS(parsing("function f(n) decreases n = 0 function f(n)"), "declared twice");
  CHECK_SAYS(parsing("function f(n, n)"), "one named twice");
  CHECK_SAYS(parsing("function f(a: list)"), "expected an array type");
  CHECK_SAYS(parsing("host f(r0 x: u8) requires (if x == 1 then 0 else 1) < 2"),
             "the test of an `if`");
  std::string parameters = "host f(r0 = 0";
  std::string clauses = "host f()";
  for (int i = 0; i < 201; ++i) {
    parameters += ", r0 = 0";
    clauses += " stack 0";
  }
  CHECK_SAYS(parsing(parameters), "more parameters than registers");
  CHECK_SAYS(parsing(clauses), "too many clauses");
  CHECK_SAYS(parsing("read \x01"), "not printable");
  CHECK_SAYS(parsing("host f() requires " + std::string(100'000, '(')), "nested too deeply");
  std::string sum = "host f() requires 0 < 1";
  for (int i = 0; i < 100'000; ++i) sum += " + 1";
  CHECK_SAYS(parsing(sum), "too large or nested too deeply");
}

TEST_CASE("a changed byte of the certificate is refused, or leaves a proof of the same code") {
  std::mt19937 random(7);
  Loader loader;
  const Policy policy = policy_of("sandbox");
  int refused = 0;
  for (int round = 0; round < 1000; ++round) {
    Binary binary = sample();
    std::string& proof = binary.certificates[0].proof;
    char& changed = proof[random() % proof.size()];
    changed = static_cast<char>(changed ^ static_cast<char>(1 + random() % 255));
    const std::string said = verdict([&] { loader.load(write_binary(binary), policy); });
    CHECK(!said.starts_with("internal"));
    refused += said != "accepted" ? 1 : 0;
    // No change to the certificate makes it fit code that reads the byte before the buffer.
    binary.module.segments[0].words[1] |= 0xffff;
    CHECK(verdict([&] { loader.load(write_binary(binary), policy); }) != "accepted");
  }
  CHECK(refused > 700);
}
