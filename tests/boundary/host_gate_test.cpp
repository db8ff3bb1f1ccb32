// A host function is asked only when its precondition holds, and believed only within its contract.
#include <doctest/doctest.h>

#include <functional>

#include "consumer/reader/policy_text.hpp"
#include "tests/boundary/guest.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const char* const hosts = R"(
  host pick(r1 bound: u8) -> (r0 picked: i16) requires 0 < bound ensures picked < bound
  host show(r0 bytes: const u8[n], r1 n: u32)
  host clear(r0 bytes: u8[n], r1 n: u32) ensures forall k in 0 .. n: bytes[k] == 0)";

struct Exchange : Host {
  using Reply = std::function<HostAnswer(const HostCall&)>;

  // The code starts with r0 pointing to four bytes that it may only read, and r2 to four of its
  // own.
  Exchange(const std::string& code, Reply given, const char* regions = "sandbox")
      : guest(".entry f(r0 in: const u8[4], r2 out: u8[4])\n" + code + "\n RET\n",
              read_policy("test", choose_policy(regions).text + hosts)),
        reply(std::move(given)) {
    guest.enter({guest.buffer("abcd"), guest.buffer("wxyz")});
    HostGate gate(guest.boundary, *this);
    ending = guest.boundary.run_checked(&gate, 100).ending;
    cause = gate.cause();
  }

  HostAnswer answer(Word /*import*/, const HostCall& call) override {
    was_asked = true;
    return reply(call);
  }

  Guest guest;
  Reply reply;
  bool was_asked = false;
  Ending ending = Ending::returned;
  std::string cause;
};

Exchange::Reply answering(HostAnswer answer) {
  return [answer](const HostCall&) { return answer; };
}

}  // namespace

TEST_CASE("the answer lands in r0, which is zero when no result is declared") {
  CHECK(Exchange("MOV r1 := 9\n HOST pick", answering(-2)).guest.reg(0) == 0xfffffffe);
  Exchange shown("MOV r1 := 3\n HOST show", [](const HostCall& call) {
    CHECK(std::ranges::equal(call.bytes(0), std::string_view("abc")));
    CHECK(call.number(1) == 3);
    CHECK_FAILS(unusable, call.writable_bytes(0), "not a writable buffer");
    CHECK_FAILS(unusable, call.number(0), "not a number");
    CHECK_FAILS(unusable, call.bytes(2), "not a buffer");
    return 77;
  });
  CHECK(shown.ending == Ending::returned);
  CHECK(shown.guest.reg(0) == 0);
}

TEST_CASE("a false precondition is stuck, and the host is never asked") {
  for (const char* code : {"MOV r1 := 0\n HOST pick", "MOV r1 := 256\n HOST pick",
                           "MOV r1 := 9\n HOST show", "MOV r1 := 1\n HOST clear"}) {
    const Exchange exchange(code, answering(0));
    CHECK(exchange.ending == Ending::host_refused);
    CHECK_FALSE(exchange.was_asked);
  }
}

TEST_CASE("an answer outside the contract stops the call") {
  const std::string pick = "MOV r1 := 9\n HOST pick";
  CHECK(Exchange(pick, answering(9)).ending == Ending::host_stop);
  CHECK_HAS(Exchange(pick, answering(9)).cause, "pick answered 9, which breaks its contract");
  CHECK(Exchange(pick, answering(-32769)).ending == Ending::host_stop);
  CHECK(Exchange(pick, answering(0x100000001)).ending == Ending::host_stop);
  CHECK_HAS(Exchange(pick, answering(std::nullopt)).cause, "pick stopped the call");
}

TEST_CASE("what the host writes is checked too") {
  const auto clearing = [](std::size_t count) {
    return Exchange("MOV r0 := r2\n MOV r1 := 4\n HOST clear",
                    [count](const HostCall& call) {
                      std::ranges::fill(call.writable_bytes(0).first(count), 0);
                      return 0;
                    })
        .ending;
  };
  CHECK(clearing(4) == Ending::returned);
  CHECK(clearing(3) == Ending::host_stop);
}

TEST_CASE("a host is never handed unmapped memory, even where the policy permits it") {
  const Exchange exchange("MOV r0 := 16\n MOV r1 := 4\n HOST show", answering(0), "basic");
  CHECK(exchange.ending == Ending::host_stop);
  CHECK_FALSE(exchange.was_asked);
}
