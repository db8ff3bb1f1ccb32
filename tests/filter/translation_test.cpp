// Translated filters agree with bpf_filter, on a stepper that lets them read the packet only.
#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "consumer/error.hpp"
#include "consumer/io/text.hpp"
#include "machine/stepper.hpp"
#include "producer/assembler/assembler.hpp"
#include "producer/filter/filter.hpp"
#include "tests/filter/generators.hpp"

namespace fpcc {
namespace {

class Runner {
 public:
  explicit Runner(const Program& program) : code_(program.module.segments.front()) {
    memory_.load_words(code_.base, code_.words);
    memory_.map(arguments_start, arguments_start + (1 << 17));
    permissions_.executable.add(image_start, image_start + std::uint64_t{4} * code_.size);
  }

  void load(const Packet& packet) { std::ranges::copy(packet, memory_.at(arguments_start)); }

  // The verdict, or minus the way in which the call failed to return.
  std::int64_t verdict(Word captured, Word wire) {
    permissions_.readable.clear();
    permissions_.readable.add(arguments_start, arguments_start + captured);
    MachineState state{.pc = code_.base};
    state.registers.fill(0xdeadbeef);
    state.registers[0] = arguments_start;
    state.registers[1] = captured;
    state.registers[2] = wire;
    state.registers[return_register] = exit_address;
    const Ending ending = run_stepper(state, memory_, permissions_, nullptr, 100'000).ending;
    return ending == Ending::returned ? state.registers[0] : -static_cast<std::int64_t>(ending);
  }

 private:
  Segment code_;
  GuestMemory memory_;
  Permissions permissions_;
};

struct Tally {
  int accepted = 0;
  int rejected = 0;
};

void compare(const std::vector<bpf_insn>& code, Generator& generator, int packets, Tally& tally) {
  const std::string assembly = filter_assembly(code);
  CAPTURE(assembly);
  Runner runner(assemble("filter", assembly));
  while (packets-- > 0) {
    const Packet packet = generator.packet();
    const auto size = static_cast<Word>(packet.size());
    const Word wire = generator.below(4) == 0 ? generator.below(40) - 2 : size;
    runner.load(packet);
    for (Word captured = 0; captured <= size; ++captured) {
      const Word expected = bpf_filter(code.data(), packet.data(), wire, captured);
      if (runner.verdict(captured, wire) != expected) {
        CAPTURE(captured);
        REQUIRE(runner.verdict(captured, wire) == expected);
      }
      ++(expected != 0 ? tally.accepted : tally.rejected);
    }
  }
}

std::vector<bpf_insn> compiled(const std::string& expression) {
  return compile_for_link_type(expression, "EN10MB").code;
}

int count_in_assembly(const std::string& expression, const std::string& text) {
  const std::string assembly = filter_assembly(compiled(expression));
  int count = 0;
  for (std::size_t at = 0; (at = assembly.find(text, at)) != std::string::npos; ++at) ++count;
  return count;
}

TEST_CASE("generated expressions agree with bpf_filter on packets cut at every length") {
  Generator generator(1);
  Tally tally;
  int usable = 0;
  for (int round = 0; round < 1000; ++round) {
    const std::string expression = generator.expression();
    CAPTURE(expression);
    std::vector<bpf_insn> code;
    try {
      code = compiled(expression);
    } catch (const Error&) {
      continue;  // such as one that rejects every packet
    }
    // With `protochain` behind a tag, libpcap reads these packets as chains that may not end.
    if (expression.find("protochain") != std::string::npos &&
        (expression.find("vlan") != std::string::npos ||
         expression.find("mpls") != std::string::npos))
      continue;
    ++usable;
    compare(code, generator, 12, tally);
  }
  CHECK(usable > 700);
  CHECK(tally.accepted > 100'000);
  CHECK(tally.rejected > 100'000);
}

TEST_CASE("generated BPF programs agree with bpf_filter on packets cut at every length") {
  Generator generator(2);
  Tally tally;
  std::set<int> opcodes;
  for (int round = 0; round < 6000; ++round) {
    CAPTURE(round);
    const std::vector<bpf_insn> code = generator.program();
    for (const bpf_insn& instruction : code) opcodes.insert(instruction.code);
    compare(code, generator, 3, tally);
  }
  CHECK(opcodes.size() == 49);  // all that there are
  CHECK(tally.accepted > 100'000);
  CHECK(tally.rejected > 100'000);
}

TEST_CASE("other link types agree too") {
  Generator generator(3);
  Tally tally;
  for (const char* link_type : {"RAW", "NULL", "LINUX_SLL", "PPP", "IEEE802_11_RADIO"})
    for (const char* expression : {"tcp port 22", "not ip6", "ip[2:2] > len or udp[8] = 1"})
      compare(compile_for_link_type(expression, link_type).code, generator, 20, tally);
  CHECK(tally.accepted > 0);
}

TEST_CASE("offsets beyond an immediate") {
  for (const Word offset : {0x7fffU, 0x8000U, 0x10000U}) {
    Packet packet(80'000, 1);
    packet[offset + 1] = packet[offset + 5] = 2;
    const std::string at = std::to_string(offset);
    const std::vector<bpf_insn> absolute = compiled("ether[" + at + ":2] = 0x102");
    const std::vector<bpf_insn> indexed{{BPF_LDX | BPF_B | BPF_MSH, 0, 0, 0},
                                        {BPF_LD | BPF_H | BPF_IND, 0, 0, offset},
                                        {BPF_RET | BPF_A, 0, 0, 0}};
    for (const auto& code : {absolute, indexed}) {
      Runner runner(filter_program({.code = code}));
      runner.load(packet);
      for (Word captured = offset; captured < offset + 8; ++captured)
        CHECK(runner.verdict(captured, 0) == bpf_filter(code.data(), packet.data(), 0, captured));
      CHECK(runner.verdict(offset + 6, 0) > 0);
    }
  }
}

TEST_CASE("a chain of headers that leads back to itself runs out of fuel") {
  Packet packet(80);
  packet[12] = 8;
  packet[14] = 0x45;
  packet[23] = packet[34] = 51;  // an authentication header, and then another
  packet[35] = 3;                // which libpcap looks for at the same place
  Runner runner(filter_program(compile_for_link_type("ip protochain 17", "EN10MB")));
  runner.load(packet);
  CHECK(runner.verdict(80, 80) == -static_cast<std::int64_t>(Ending::out_of_fuel));
}

TEST_CASE("length tests are merged, and work is not repeated") {
  CHECK(count_in_assembly("ip and tcp dst port 22", "r1) reject") == 1);
  CHECK(count_in_assembly("ip and tcp dst port 22", "(r1 <") == 1);
  CHECK(count_in_assembly("ip and tcp dst port 22", "SWAP") == 0);
  CHECK(count_in_assembly("ip and tcp[13] = 2 and tcp[2:2] = 80 and tcp[4:4] > 7", "r1) rej") == 1);
  CHECK(count_in_assembly("ether[40] = 1 or ether[50] = 1", "(r1 <") == 2);
}

TEST_CASE("samples/tcp_port.s has libpcap's verdict on packets cut at every length") {
  Runner runner(assemble("tcp_port.s", read_text_file(FPCC_SOURCE_DIR "/samples/tcp_port.s")));
  const std::vector<bpf_insn> code = compiled("ip and tcp dst port 22");
  Generator generator(4);
  int accepted = 0;
  for (int round = 0; round < 2000; ++round) {
    Packet packet = generator.packet();
    if (round % 4 == 0) packet[14] = static_cast<std::uint8_t>(generator.below(256));
    runner.load(packet);
    for (Word captured = 0; captured <= packet.size(); ++captured) {
      const int expected = bpf_filter(code.data(), packet.data(), 0, captured) != 0 ? 1 : 0;
      REQUIRE(runner.verdict(captured, 0) == expected);
      accepted += expected;
    }
  }
  CHECK(accepted > 500);
}

TEST_CASE("a filter records its expression and link type, and has no hints") {
  for (const char* name : {"LINUX_SLL", "linux_sll", "DLT_LINUX_SLL", "113"}) {
    const Program program = filter_program(compile_for_link_type("ip protochain 6", name));
    CHECK(program.module.notes.at("link_type") == "113");
    CHECK(program.module.notes.at("filter") == "ip protochain 6");
    CHECK(program.hints.empty());
  }
}

TEST_CASE("what cannot be translated is refused with its cause") {
  using doctest::Contains;
  CHECK_THROWS_WITH_AS(compiled("tcp and and"), Contains("syntax error"), Error);
  CHECK_THROWS_WITH_AS(compiled("inbound"), Contains("inbound"), Error);
  for (const char* name : {"WARP", "", "-1", "99999999999"})
    CHECK_THROWS_WITH_AS(compile_for_link_type("ip", name), Contains("no link type"), Error);
  CHECK_THROWS_WITH_AS(compile_like_capture("ip", FPCC_SOURCE_DIR "/CMakeLists.txt"),
                       Contains("cannot read the capture"), Error);
  const auto translate = [](bpf_insn first) { filter_assembly({first, {BPF_RET, 0, 0, 1}}); };
  CHECK_THROWS_WITH_AS(translate({0xff, 0, 0, 0}), Contains("unknown opcode"), Error);
  CHECK_THROWS_WITH_AS(translate({BPF_ST, 0, 0, 16}), Contains("scratch word"), Error);
  CHECK_THROWS_WITH_AS(translate({BPF_JMP, 0, 0, 0xfffffffe}), Contains("out of the"), Error);
  CHECK_THROWS_WITH_AS(translate({BPF_JMP | BPF_JEQ, 1, 0, 0}), Contains("out of the"), Error);
  CHECK_THROWS_WITH_AS(translate({BPF_ALU | BPF_LSH, 0, 0, 32}), Contains("above 31"), Error);
}

}  // namespace
}  // namespace fpcc
