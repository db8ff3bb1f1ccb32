// Builds small captures byte by byte.
#pragma once

#include <cstdint>
#include <string>

namespace fpcc::test {

inline std::string little_endian(std::initializer_list<std::uint64_t> words) {
  std::string bytes;
  for (const std::uint64_t word : words)
    for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
  return bytes;
}

// Ethernet, IPv4 and TCP, with only the fields that a port filter looks at.
inline std::string tcp_packet(unsigned port, std::size_t size = 54) {
  std::string packet(size, '\0');
  packet[12] = 8;
  packet[14] = 0x45;
  packet[23] = 6;
  packet[36] = static_cast<char>(port >> 8);
  packet[37] = static_cast<char>(port);
  return packet;
}

inline std::string pcap_header(bool has_nanoseconds = false, unsigned link_type = 1) {
  return little_endian(
      {has_nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4, 0x40002, 0, 0, 262144, link_type});
}

inline std::string pcap_record(const std::string& packet, unsigned fraction = 999'999) {
  return little_endian({1, fraction, packet.size(), packet.size() + 4}) + packet;
}

}  // namespace fpcc::test
