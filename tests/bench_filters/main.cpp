// Times certified filters beside libpcap and tcpdump. docs/benchmarks.md describes the figures.
//   bench_filters EXPRESSIONS [CAPTURE...] [--stream-megabytes N]
#include <algorithm>
#include <cstdio>
#include <limits>
#include <sstream>

#include "consumer/io/text.hpp"
#include "consumer/reader/binary.hpp"
#include "consumer/sandbox/packet_filter.hpp"
#include "producer/filter/filter.hpp"
#include "producer/prover/certify.hpp"
#include "tests/filter/generators.hpp"
#include "tests/producer_commands/workspace.hpp"
#include "tests/support/benchmark.hpp"

namespace fpcc {
namespace {

using namespace bench;

// The best of many short rounds is little disturbed by other work on the machine.
constexpr int load_rounds = 20;
constexpr int packet_rounds = 200;
constexpr std::size_t calls_in_a_round = 10'000;
constexpr std::size_t packets_in_a_burst = 32;
constexpr std::uint64_t fuel_for_a_packet = 1'000'000;

using Handle = std::unique_ptr<pcap_t, void (*)(pcap_t*)>;

struct Traffic {
  std::string first_capture{};
  int link_type = 0;
  std::vector<std::pair<pcap_pkthdr, std::vector<std::uint8_t>>> packets{};
};

struct Figures {
  double bpf_ns = std::numeric_limits<double>::max();
  double fpcc_ns = std::numeric_limits<double>::max();
  double burst_ns = std::numeric_limits<double>::max();
  double certify_s = 0;
  double load_ms = std::numeric_limits<double>::max();
  double proof_ratio = 0;
};

[[noreturn]] void fail(const std::string& cause) { throw Error(Failure::unusable, cause); }

Traffic read_traffic(const std::vector<std::string>& captures) {
  Traffic traffic{captures.front()};
  for (const std::string& capture : captures) {
    std::array<char, PCAP_ERRBUF_SIZE> cause{};
    const Handle handle(pcap_open_offline(capture.c_str(), cause.data()), pcap_close);
    if (!handle) fail(capture + ": " + cause.data());
    if (&capture == captures.data()) traffic.link_type = pcap_datalink(handle.get());
    if (pcap_datalink(handle.get()) != traffic.link_type) continue;
    pcap_pkthdr* header = nullptr;
    for (const u_char* bytes = nullptr; pcap_next_ex(handle.get(), &header, &bytes) == 1;)
      traffic.packets.emplace_back(*header, std::vector(bytes, bytes + header->caplen));
  }
  if (traffic.packets.empty()) fail("the captures hold no packets");
  return traffic;
}

void time_packets(const Executable& executable, const BpfFilter& filter, const Traffic& traffic,
                  Figures& figures) {
  struct Placed {
    std::span<std::uint8_t> bytes;
    Word captured, wire;
  };
  Sandbox sandbox(executable, {.fuel = fuel_for_a_packet});
  const PacketFilter function(sandbox);
  const auto ours = [&](const Placed& packet) __attribute__((always_inline)) {
    return function(packet.bytes, packet.wire).value_or(0);
  };
  const auto theirs = [&](const Placed& packet) {
    return bpf_filter(filter.code.data(), packet.bytes.data(), packet.wire, packet.captured);
  };

  std::vector<Placed> packets;
  for (const auto& [header, bytes] : traffic.packets) {
    const Placed packet{sandbox.allocate(bytes.size()), header.caplen, header.len};
    std::ranges::copy(bytes, packet.bytes.begin());
    const std::int64_t verdict = ours(packet);
    if (!function(packet.bytes, packet.wire) && function.last_stop().ending == Ending::out_of_fuel)
      continue;  // libpcap would hang
    if (verdict != theirs(packet))
      fail("a verdict differs from libpcap's for " + filter.expression);
    packets.push_back(packet);
  }
  if (packets.empty()) fail(filter.expression + " ends on no packet");

  const std::size_t passes = calls_in_a_round / packets.size() + 1;
  const auto nanoseconds = [&](auto verdict, std::int64_t& sum) {
    const double taken = wall_seconds([&] {
      std::int64_t total = 0;
      for (std::size_t pass = 0; pass < passes; ++pass)
        for (const Placed& packet : packets) total += verdict(packet);
      sum += total;
    });
    return 1e9 * taken / static_cast<double>(passes * packets.size());
  };
  // As a receive loop would: it describes a few packets, filters them, and reads their verdicts.
  std::int64_t burst_sum = 0;
  const auto in_bursts = [&] {
    std::array<BurstPacket, packets_in_a_burst> burst;
    std::int64_t total = 0;
    for (std::size_t pass = 0; pass < passes; ++pass)
      for (std::size_t first = 0; first < packets.size(); first += burst.size()) {
        const std::size_t count = std::min(burst.size(), packets.size() - first);
        for (std::size_t i = 0; i < count; ++i) {
          const Placed& packet = packets[first + i];
          burst[i] = {packet.bytes.data(), packet.captured, packet.wire};
        }
        function.burst({burst.data(), count});
        for (std::size_t i = 0; i < count; ++i) total += burst[i].verdict;
      }
    burst_sum += total;
  };
  std::int64_t our_sum = 0;
  std::int64_t their_sum = 0;
  for (int round = 0; round < packet_rounds; ++round) {
    figures.bpf_ns = std::min(figures.bpf_ns, nanoseconds(theirs, their_sum));
    figures.fpcc_ns = std::min(figures.fpcc_ns, nanoseconds(ours, our_sum));
    figures.burst_ns = std::min(figures.burst_ns, 1e9 * wall_seconds(in_bursts) /
                                                      static_cast<double>(passes * packets.size()));
  }
  if (our_sum != their_sum || burst_sum != their_sum)
    fail("the timed verdicts differ for " + filter.expression);
}

Figures measure(const std::string& expression, const Traffic& traffic, const LoadOptions& loading) {
  const Policy policy = choose_policy("packet");
  Figures figures;
  BpfFilter filter;
  figures.certify_s = wall_seconds([&] {
    filter = compile_like_capture(expression, traffic.first_capture);
    certify(filter_program(filter), {policy});
  });

  const std::string bytes =
      certify(filter_program(filter), {policy}, {.split_lemmas = true, .outline = false});
  const Binary binary = read_binary(bytes);
  figures.proof_ratio = static_cast<double>(binary.certificates.front().proof.size()) /
                        (4.0 * binary.module.segments.front().size);
  const Executable executable(bytes, policy, loading);
  for (int round = 0; round < load_rounds; ++round)
    figures.load_ms =
        std::min(figures.load_ms,
                 1e3 * wall_seconds([&] { const Executable again(bytes, policy, loading); }));
  time_packets(executable, filter, traffic, figures);
  return figures;
}

void summarise(const std::vector<Figures>& all) {
  const auto median_of = [&](double Figures::*member) {
    std::vector<double> values;
    for (const Figures& figures : all) values.push_back(figures.*member);
    return median(values);
  };
  double bpf = 0;
  double fpcc = 0;
  double burst = 0;
  std::vector<double> speedups;
  for (const Figures& figures : all) {
    bpf += figures.bpf_ns;
    fpcc += figures.fpcc_ns;
    burst += figures.burst_ns;
    speedups.push_back(figures.bpf_ns / figures.fpcc_ns);
    figure("proof_worst", figures.proof_ratio);
  }
  figure("speedup", bpf / fpcc);
  figure("speedup_burst", bpf / burst);
  figure("speedup_mean", geometric_mean(speedups));
  figure("certify", median_of(&Figures::certify_s));
  figure("load", median_of(&Figures::load_ms));
  figure("proof", median_of(&Figures::proof_ratio));
}

void write_repeated(const Traffic& traffic, const std::string& path, std::uint64_t size) {
  const Handle handle(pcap_open_dead(traffic.link_type, 262144), pcap_close);
  const std::unique_ptr<pcap_dumper_t, void (*)(pcap_dumper_t*)> dumper(
      pcap_dump_open(handle.get(), path.c_str()), pcap_dump_close);
  if (!dumper) fail(pcap_geterr(handle.get()));
  for (std::uint64_t written = 0; written < size;)
    for (const auto& [header, bytes] : traffic.packets) {
      pcap_dump(reinterpret_cast<u_char*>(dumper.get()), &header, bytes.data());
      written += 16 + bytes.size();
    }
  if (pcap_dump_flush(dumper.get()) != 0) fail_on_file("write", path);
}

// A capture of a thousand seeded packets, of which every other one has a payload.
std::string write_generated(const std::string& path) {
  Generator generator(1);
  Traffic traffic{.link_type = DLT_EN10MB};
  for (int i = 0; i < 1000; ++i) {
    Packet packet = generator.packet();
    packet.resize(packet.size() + generator.below(2) * std::size_t{generator.below(1400)});
    const auto size = static_cast<Word>(packet.size());
    traffic.packets.emplace_back(pcap_pkthdr{{}, size, size}, packet);
  }
  write_repeated(traffic, path, 1);
  return path;
}

void time_streams(const std::vector<std::string>& expressions, const Traffic& traffic,
                  std::uint64_t megabytes) {
  Workspace here;
  write_repeated(traffic, here.path("large.pcap"), megabytes * 1'000'000);
  const auto best = [&](const std::string& program, const std::vector<std::string>& arguments) {
    double least = std::numeric_limits<double>::max();
    for (int round = 0; round < 3; ++round)
      least = std::min(least, wall_seconds([&] {
                         const Ran ran = here.run(program, arguments);
                         if (ran.exit != 0) fail(program + " failed: " + ran.err);
                       }));
    return least;
  };
  std::printf("\n%9s %9s  on %s MB\n", "tcpdump s", "fpcc s", std::to_string(megabytes).c_str());
  for (std::size_t third = 0; third < 3; ++third) {
    const std::string& expression = expressions[third * expressions.size() / 3];
    here.write("a.pcc",
               certify(filter_program(compile_like_capture(expression, here.path("large.pcap"))),
                       {choose_policy("packet")}));
    const double theirs = best("tcpdump", {"-r", "large.pcap", "-w", "/dev/null", expression});
    const double ours = best("fpcc", {"filter", "a.pcc", "large.pcap", "-w", "/dev/null"});
    std::printf("%9.2f %9.2f  %.60s\n", theirs, ours, printable(expression).c_str());
    figure("tcpdump", ours / theirs);
  }
}

void run(std::vector<std::string> arguments) {
  std::uint64_t megabytes = 0;
  if (arguments.size() > 2 && arguments[arguments.size() - 2] == "--stream-megabytes") {
    megabytes = std::stoul(arguments.back());
    arguments.resize(arguments.size() - 2);
  }
  if (arguments.empty()) fail("give EXPRESSIONS [CAPTURE...] [--stream-megabytes N]");
  std::vector<std::string> expressions;
  std::istringstream lines(read_text_file(arguments.front()));
  for (std::string line; std::getline(lines, line);)
    if (!line.empty()) expressions.push_back(line);
  if (expressions.empty()) fail(arguments.front() + " holds no expression");
  const test::Scratch scratch;
  if (arguments.size() == 1) arguments.push_back(write_generated(scratch.path("generated.pcap")));
  const Traffic traffic = read_traffic({arguments.begin() + 1, arguments.end()});

  const std::string lemmas = shared_lemmas();
  Loader loader;
  std::printf("%zu packets\n%8s %8s %8s %10s %8s %10s\n", traffic.packets.size(), "bpf ns",
              "fpcc ns", "burst ns", "certify s", "load ms", "proof/code");
  std::vector<Figures> all;
  for (const std::string& expression : expressions) {
    const Figures& each =
        all.emplace_back(measure(expression, traffic, {.lemmas = lemmas, .loader = &loader}));
    std::printf("%8.1f %8.1f %8.1f %10.3f %8.2f %10.1f  %.40s\n", each.bpf_ns, each.fpcc_ns,
                each.burst_ns, each.certify_s, each.load_ms, each.proof_ratio,
                printable(expression).c_str());
    std::fflush(stdout);
  }
  summarise(all);
  if (megabytes > 0) time_streams(expressions, traffic, megabytes);
}

}  // namespace
}  // namespace fpcc

int main(int argc, char** argv) {
  try {
    fpcc::run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_filters: %s\n", fpcc::printable_lines(error.what()).c_str());
    return 2;
  }
}
