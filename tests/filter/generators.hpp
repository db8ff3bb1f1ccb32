// Seeded tcpdump expressions, BPF programs and packets that are likely to meet.
#pragma once

#include <pcap/pcap.h>

#include <cstdint>
#include <initializer_list>
#include <random>
#include <string>
#include <vector>

namespace fpcc {

using Packet = std::vector<std::uint8_t>;

class Generator {
 public:
  explicit Generator(unsigned seed) : random_(seed) {}

  std::uint32_t below(std::size_t bound) { return static_cast<std::uint32_t>(random_() % bound); }

  // Its hosts and ports are numbers, so that libpcap looks nothing up.
  std::string expression(int depth = 3) {
    if (depth == 0 || below(4) == 0) return below(3) == 0 ? comparison() : primitive();
    std::string text = below(5) == 0 ? "not (" : "(";
    text += expression(depth - 1);
    text += text_of({" and ", " or ", " or "});
    return text + expression(depth - 1) + ')';
  }

  // Ethernet, perhaps with a VLAN tag, and IPv4 with options or IPv6 with extension headers.
  Packet packet() {
    Packet bytes;
    const auto put = [&](std::uint32_t value, int size) {
      while (size-- > 0) bytes.push_back(static_cast<std::uint8_t>(value >> (8 * size)));
    };
    const auto fill = [&](std::uint32_t count) {
      while (count-- > 0) put(small_byte(), 1);
    };
    const auto protocol = [&] { return one_of({6, 6, 17, 17, 1, 58}); };
    for (int i = 0; i < 2; ++i) put(one_of({0xffffff, 0x000102}), 3);
    fill(6);
    if (below(5) == 0) put(0x81000000 + one_of({1, 2}), 4);
    const std::uint32_t type = one_of({0x800, 0x800, 0x800, 0x86dd, 0x86dd, 0x806, 0x8847});
    put(type, 2);
    if (type == 0x86dd) {
      const std::uint32_t extensions = below(3);
      put(0x60000000, 4);
      fill(2);
      put(extensions > 0 ? one_of({0, 43, 60}) : protocol(), 1);
      fill(33);
      for (std::uint32_t left = extensions; left > 0; --left) {
        put(left > 1 ? one_of({44, 60}) : protocol(), 1);
        put(0, 1);
        fill(6);
      }
    } else {
      const std::uint32_t words = one_of({5, 5, 5, 6, 9, 15});
      put(0x40 + words, 1);
      fill(5);
      put(one_of({0, 0, 0x4000, 0x2000, 0x10}), 2);
      fill(1);
      put(protocol(), 1);
      fill(2);
      for (int i = 0; i < 2; ++i) put(one_of({0x0a000001, 0x0a010002, 0xc0000211}), 4);
      fill(4 * (words - 5));
    }
    for (int i = 0; i < 2; ++i) put(one_of({22, 22, 53, 80, 40000}), 2);
    fill(8 + below(24));
    return bytes;
  }

  // Any instruction in any order. It jumps only forward, and reads only scratch words it has set.
  std::vector<bpf_insn> program() {
    std::vector<bpf_insn> code{{BPF_ST, 0, 0, 0}, {BPF_ST, 0, 0, 1}, {BPF_ST, 0, 0, 15}};
    const auto add = [&](std::uint32_t opcode, std::uint32_t k) {
      code.push_back({static_cast<std::uint16_t>(opcode), 0, 0, k});
    };
    for (std::uint32_t left = 1 + below(20); left > 0; --left) {
      const std::uint32_t source = one_of({BPF_K, BPF_K, BPF_X});
      switch (below(10)) {
        case 0:
        case 1:
        case 2: {
          const std::uint32_t size = one_of({BPF_W, BPF_H, BPF_B});
          add(BPF_LD | size | one_of({BPF_ABS, BPF_IND}), offset());
          break;
        }
        case 3: {
          const std::uint32_t opcode =
              one_of({BPF_LD | BPF_MEM, BPF_LDX | BPF_MEM, BPF_ST, BPF_STX});
          add(opcode, one_of({0, 1, 15}));
          break;
        }
        case 4: {
          const std::uint32_t opcode =
              one_of({BPF_LD, BPF_LDX, BPF_LD | BPF_LEN, BPF_LDX | BPF_LEN, BPF_MISC | BPF_TAX,
                      BPF_MISC | BPF_TXA, BPF_ALU | BPF_NEG});
          add(opcode, constant());
          break;
        }
        case 5: {
          const std::uint32_t operation =
              one_of({BPF_ADD, BPF_SUB, BPF_MUL, BPF_DIV, BPF_MOD, BPF_AND, BPF_AND, BPF_OR,
                      BPF_XOR, BPF_LSH, BPF_RSH});
          std::uint32_t k = constant();
          if (operation == BPF_LSH || operation == BPF_RSH) k %= 32;
          if (operation == BPF_DIV || operation == BPF_MOD) k = std::max(k, 1U);
          add(BPF_ALU | operation | source, k);
          break;
        }
        case 6: {
          const std::uint32_t opcode = one_of({BPF_LDX | BPF_B | BPF_MSH, BPF_MISC | BPF_TAX});
          add(opcode, one_of({0, 14, 14, 40}));
          break;
        }
        case 7:
          if (below(2) == 0)
            add(BPF_JMP | BPF_JA, below(left + 2));
          else
            add(BPF_RET | BPF_K, constant());
          break;
        default: {
          const std::uint32_t test = one_of({BPF_JEQ, BPF_JSET, BPF_JGT, BPF_JGE});
          add(BPF_JMP | test | source, constant());
          code.back().jt = static_cast<std::uint8_t>(below(2) == 0 ? 0 : below(left + 2));
          code.back().jf = static_cast<std::uint8_t>(below(left + 2));
        }
      }
    }
    add(BPF_RET | BPF_A, 0);
    add(BPF_RET | BPF_K, 1);
    add(BPF_RET | BPF_K, 0);
    return code;
  }

 private:
  std::uint32_t one_of(std::initializer_list<std::uint32_t> choices) {
    return choices.begin()[below(choices.size())];
  }
  std::string text_of(std::initializer_list<const char*> choices) {
    return choices.begin()[below(choices.size())];
  }
  std::uint32_t small_byte() { return below(2) == 0 ? below(4) : below(256); }
  std::uint32_t offset() { return below(40) == 0 ? constant() : one_of({0, 1, 12, 14, 23, 40}); }
  std::uint32_t constant() {
    if (below(3) == 0) return below(4);
    return one_of({6, 16, 31, 32, 33, 255, 0x100, 0x800, 0x86dd, 0xffff, 0x10000, 0x10800, 0x200000,
                   0x08004500, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff});
  }

  std::string primitive() {
    return text_of({"ip",
                    "ip6",
                    "arp",
                    "tcp",
                    "udp",
                    "icmp or icmp6",
                    "port 22",
                    "tcp dst port 80",
                    "udp src port 53",
                    "portrange 20-60",
                    "host 10.0.0.1",
                    "dst host 192.0.2.17",
                    "src net 10.1.0.0/16",
                    "ip6 net ::/7",
                    "ether broadcast",
                    "ip multicast",
                    "vlan",
                    "vlan 2",
                    "mpls",
                    "greater 70",
                    "less 90",
                    "tcp[tcpflags] & tcp-syn != 0",
                    "ip6 protochain 6",
                    "ip6 protochain 58",
                    "ip protochain 17"});
  }

  std::string arithmetic(int depth) {
    const std::uint32_t kind = below(depth == 0 ? 2 : 6);
    if (kind == 0) return std::to_string(below(8) == 0 ? constant() : 1 + below(20));
    if (kind == 1) return below(3) == 0 ? "len" : "ether[" + std::to_string(below(40)) + ']';
    std::string text = kind < 4 ? text_of({"ether[", "ip[", "tcp[", "udp[", "ip6["}) : "(";
    text += arithmetic(depth - 1);
    if (kind < 4) return text + text_of({"]", ":2]", ":4]", " & 7]"});
    text += text_of({" + ", " - ", " * ", " / ", " % ", " & ", " | ", " ^ ", " << ", " >> "});
    return text + arithmetic(depth - 1) + ')';
  }

  std::string comparison() {
    std::string text = arithmetic(3);
    text += text_of({" = ", " != ", " < ", " <= ", " > ", " >= "});
    return text + arithmetic(1);
  }

  std::mt19937 random_;
};

}  // namespace fpcc
