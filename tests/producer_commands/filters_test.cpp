// Certified filters select what libpcap selects, through `fpcc certify` and `fpcc filter`.
#include <memory>

#include "producer/filter/filter.hpp"
#include "tests/filter/generators.hpp"
#include "tests/producer_commands/support.hpp"

namespace fpcc {
namespace {

// Writes the generated packets that the expression selects, each cut at every length.
void write_capture(const std::string& path, const std::string& expression, int link_type) {
  const std::vector<bpf_insn> code =
      compile_for_link_type(expression, std::to_string(link_type)).code;
  const std::unique_ptr<pcap_t, void (*)(pcap_t*)> handle(pcap_open_dead(link_type, 65535),
                                                          pcap_close);
  const std::unique_ptr<pcap_dumper_t, void (*)(pcap_dumper_t*)> dumper(
      pcap_dump_open(handle.get(), path.c_str()), pcap_dump_close);
  REQUIRE(dumper != nullptr);
  Generator generator(5);
  for (int count = 0; count < 150; ++count) {
    const Packet packet = generator.packet();
    pcap_pkthdr header{{count, 0}, 0, static_cast<bpf_u_int32>(packet.size())};
    for (; header.caplen <= header.len; ++header.caplen)
      if (bpf_filter(code.data(), packet.data(), header.len, header.caplen) != 0)
        pcap_dump(reinterpret_cast<u_char*>(dumper.get()), &header, packet.data());
  }
}

// Returns whether any packet is selected.
bool check_selection(Workspace& here, const std::string& expression) {
  write_capture(here.path("wanted.pcap"), expression, DLT_EN10MB);
  const std::string wanted = here.read("wanted.pcap");
  for (const char* engine : {"jit", "step"}) {
    const Ran ran =
        succeed(here, {"filter", "a.pcc", "all.pcap", "-w", "got.pcap", "--engine", engine});
    CHECK(ran.prints(" 0 stopped"));
    CHECK((here.read("got.pcap") == wanted));
  }
  return wanted.size() > sizeof(pcap_file_header);
}

TEST_CASE("tcp_port.s") {
  Workspace here;
  write_capture(here.path("all.pcap"), "", DLT_EN10MB);
  certify_source(here, sample("tcp_port.s"), {"--policy", "packet"});
  CHECK(check_selection(here, "ip and tcp dst port 22"));
  certify_source(here, sample("tcp_port.s"), {"--policy", "packet", "-D", "PORT=80"});
  CHECK(check_selection(here, "ip and tcp dst port 80"));
}

TEST_CASE("expressions certify with no hints") {
  Workspace here;
  write_capture(here.path("all.pcap"), "", DLT_EN10MB);
  std::vector<std::string> expressions{"", "udp port 53 or tcp[13] & 2 != 0", "ip6 protochain 6",
                                       "ip protochain 17", "ether[len - 1] % ether[40] = 1"};
  for (const std::string& expression : expressions) {
    CAPTURE(expression);
    succeed(here, {"certify", "--filter", expression, "--like", "all.pcap", "-o", "a.pcc"});
    CHECK(check_selection(here, expression));
  }
}

TEST_CASE("generated expressions certify with no hints") {
  Workspace here;
  write_capture(here.path("all.pcap"), "", DLT_EN10MB);
  Generator generator(6);
  int selecting = 0;
  for (int round = 0; round < 25; ++round) {
    const std::string expression = generator.expression();
    CAPTURE(expression);
    const Ran ran = here.fpcc({"certify", "--filter", expression, "-o", "a.pcc"});
    if (ran.logs("libpcap cannot compile")) continue;
    REQUIRE_MESSAGE(ran.exit == 0, ran.err);
    if (check_selection(here, expression)) ++selecting;
  }
  CHECK(selecting > 10);
}

TEST_CASE("a filter certifies behind headers of variable length") {
  Workspace here;
  succeed(here, {"certify", "--filter", "udp port 67 and udp[244:4] = 7 and udp[8] = 1",
                 "--link-type", "IEEE802_11_RADIO", "-o", "a.pcc"});
  succeed(here, {"check", "a.pcc", "--policy", "packet"});
}

TEST_CASE("a filter keeps to its link type") {
  Workspace here;
  write_capture(here.path("ethernet.pcap"), "", DLT_EN10MB);
  write_capture(here.path("raw.pcap"), "", DLT_RAW);
  for (const auto& [option, value] : {std::pair{"--like", "raw.pcap"}, {"--link-type", "RAW"}}) {
    succeed(here, {"certify", "--filter", "ip", option, value, "-o", "a.pcc"});
    succeed(here, {"filter", "a.pcc", "raw.pcap"});
    const Ran ran = here.fpcc({"filter", "a.pcc", "ethernet.pcap"});
    CHECK(ran.exit == 2);
    CHECK(ran.logs("RAW"));
    CHECK(ran.logs("EN10MB"));
  }
}

}  // namespace
}  // namespace fpcc
