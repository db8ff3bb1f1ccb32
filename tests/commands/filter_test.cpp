// `fpcc filter` on captures that are whole, cut, foreign or not captures at all.
#include <doctest/doctest.h>

#include "consumer/reader/binary.hpp"
#include "producer/program/binary_writer.hpp"
#include "tests/commands/captures.hpp"
#include "tests/support/guests.hpp"
#include "tests/support/shell.hpp"

using namespace fpcc;
using namespace fpcc::test;

namespace {

const std::string ssh = pcap_record(tcp_packet(22));
const std::string web = pcap_record(tcp_packet(80));

struct Filtering : Shell {
  Filtering() {
    write("ssh.pcc", certified("samples/tcp_port.s", "packet"));
    write("in", pcap_header() + ssh + web + ssh);
  }

  void note_link_type(const std::string& note) {
    Binary binary = read_binary(read("ssh.pcc"));
    binary.module.notes["link_type"] = note;
    write("ssh.pcc", write_binary(binary));
  }
};

std::string pcapng_block(unsigned type, const std::string& body) {
  return little_endian({type, body.size() + 12}) + body + little_endian({body.size() + 12});
}

}  // namespace

TEST_CASE_FIXTURE(Filtering, "selected packets are written unchanged") {
  CHECK(sh("fpcc filter ssh.pcc in -w out").out == "3 packets read, 2 selected, 0 stopped\n");
  CHECK(read("out") == pcap_header() + ssh + ssh);
  CHECK(sh("cat in | fpcc filter ssh.pcc - -w - --engine step").out == read("out"));
  CHECK_SAYS("fpcc filter ssh.pcc in --json", 0, R"({"packets":3,"selected":2,"stopped":0,)");
  CHECK(sh("fpcc filter ssh.pcc in -w in && cmp in out").exit == 0);
}

TEST_CASE_FIXTURE(Filtering, "a packet's verdict owes nothing to the one before it") {
  const std::string jumbo = pcap_record(tcp_packet(22, 200'000));
  write("in", pcap_header() + ssh + pcap_record(tcp_packet(22).substr(0, 37)) + pcap_record("") +
                  jumbo + web);
  CHECK_SAYS("fpcc filter ssh.pcc in -w out --trace t", 0, "5 packets read, 2 selected");
  CHECK(read("out") == pcap_header() + ssh + jumbo);
  CHECK_SAYS("fpcc replay t --binary ssh.pcc", 0, "confirmed 5 calls");
}

TEST_CASE_FIXTURE(Filtering, "nanoseconds are kept, from pcap and from pcapng") {
  const std::string packet = tcp_packet(22, 56);
  const std::string expected = pcap_header(true) + pcap_record(packet, 123'456'789);
  write("in", expected);
  CHECK(sh("fpcc filter ssh.pcc in -w -").out == expected);
  write("in", pcapng_block(0x0a0d0d0a, little_endian({0x1a2b3c4d, 1, ~0U, ~0U})) +
                  pcapng_block(1, little_endian({1, 262144, 0x10009, 9, 0})) +
                  pcapng_block(6, little_endian({0, 0, 1'123'456'789, 56, 60}) + packet));
  CHECK(sh("fpcc filter ssh.pcc - -w - < in").out == expected);
}

TEST_CASE_FIXTURE(Filtering, "a truncated capture keeps the packets before the cut") {
  CHECK_SAYS("truncate -s -5 in; fpcc filter ssh.pcc in -w out", 2, "damaged after packet 2");
  CHECK(read("out") == pcap_header() + ssh);
}

TEST_CASE_FIXTURE(Filtering, "a stop rejects that packet and is counted") {
  CHECK_SAYS("fpcc filter ssh.pcc in --fuel 5", 0, "3 packets read, 0 selected, 3 stopped");
}

TEST_CASE_FIXTURE(Filtering, "the link type must be the binary's, if it names one") {
  write("raw", pcap_header(false, 101) + ssh);
  CHECK(sh("fpcc filter ssh.pcc raw").exit == 0);
  note_link_type("1");
  CHECK(sh("fpcc filter ssh.pcc in").exit == 0);
  CHECK_SAYS("fpcc filter ssh.pcc raw -w out", 2,
             "link type EN10MB (1), and raw has link type RAW");
  CHECK_FALSE(has("out"));
  note_link_type("1x");
  CHECK_SAYS("fpcc filter ssh.pcc in", 1, "not a number");
}

TEST_CASE_FIXTURE(Filtering, "unusable input and output are named, and no old file is lost") {
  write("out", "old");
  write("box.pcc", toolbox());
  CHECK_SAYS("fpcc filter ssh.pcc ssh.pcc -w out", 2, "not a pcap or pcapng capture");
  CHECK_SAYS("fpcc filter ssh.pcc - -w out", 2, "the standard input is empty");
  CHECK_SAYS("gzip < in > z; fpcc filter ssh.pcc z", 2, "compressed");
  CHECK_SAYS("fpcc filter ssh.pcc in -w /dev/full", 2, "No space left");
  CHECK_SAYS("fpcc filter ssh.pcc in -w t --trace ./t", 2, "both the packets and the trace");
  CHECK_SAYS("fpcc filter box.pcc in -w out", 1, "not the one that the policy demands");
  CHECK_SAYS("fpcc filter box.pcc in --policy sandbox --entry last", 2, "a filter takes a packet");
  write("in", pcap_header() + pcap_record(tcp_packet(22, 200'000)));
  CHECK_SAYS("ulimit -f 8; fpcc filter ssh.pcc in -w out", 2, "File too large");
  CHECK(read("out") == "old");
}
