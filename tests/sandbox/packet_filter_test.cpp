// PacketFilter gives the verdict of the ordinary call, whichever way it runs.
#include "consumer/sandbox/packet_filter.hpp"

#include <doctest/doctest.h>

#include "tests/support/guests.hpp"

using namespace fpcc;

TEST_CASE("a packet filter's verdict is the same in place, copied and on the stepper") {
  const Policy policy = choose_policy("packet");
  const std::string binary =
      certify(assemble("ratio.s",
                       R"(.entry f(r0 p: const u8[n], r1 n: u32, r2 wire: u32) -> (r0 verdict: u32)
  BEQ (r1 = 0) empty
  ADD r0 := r0 + r1
  LDB r0 := m(r0 - 1)
  DIVU r0 := r2 / r0
  RET
empty:
  MOV r0 := 77
  RET
)"),
              {policy});
  for (const Engine engine : {Engine::jit, Engine::step}) {
    Sandbox sandbox(Executable(binary, policy, {.engine = engine}));
    const PacketFilter filter(sandbox);
    const std::vector<std::uint8_t> outside{5, 0, 1};
    const std::span<std::uint8_t> inside = sandbox.allocate(3);
    std::ranges::copy(outside, inside.begin());
    for (const std::span<const std::uint8_t> packet :
         {std::span(outside), std::span<const std::uint8_t>(inside)}) {
      CHECK(filter(packet.first(0), 100) == 77U);
      CHECK(filter(packet.first(1), 100) == 20U);
      CHECK(filter(packet, 0xffffffff) == 0xffffffffU);
      CHECK(!filter(packet.first(2), 100));
      CHECK(filter.last_stop().ending == Ending::division_by_zero);
    }
    std::array<BurstPacket, 6> burst{{{inside.data(), 1, 100},
                                      {inside.data(), 2, 100, 9},
                                      {outside.data(), 1, 50},
                                      {inside.data(), 3, 8},
                                      {nullptr, 0, 1},
                                      {inside.data(), 0, 1}}};
    CHECK(filter.burst(burst) == 1);
    CHECK(std::ranges::equal(burst, std::array<Word, 6>{20, 0, 10, 8, 77, 77}, {},
                             &BurstPacket::verdict));
    CHECK(filter.burst({}) == 0);
    burst[0].captured = 5000;
    CHECK_THROWS_WITH_AS(filter.burst(burst), doctest::Contains("not in this sandbox"), Error);
    sandbox.set_fuel(4);
    CHECK(!filter(inside, 100));
    CHECK(filter.last_stop().ending == Ending::out_of_fuel);
    CHECK(filter(inside.first(0), 100) == 77U);
  }
}

TEST_CASE("an entry point that is no filter is refused") {
  Sandbox sandbox(Executable(test::certified("samples/list_extend.s"), choose_policy("sandbox")));
  CHECK_THROWS_WITH_AS(PacketFilter{sandbox}, doctest::Contains("a filter takes a packet"), Error);
}
