// Reads and writes packet captures through libpcap, in constant memory.
#pragma once

#include <cstdint>
#include <cstdio>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "consumer/io/files.hpp"

struct pcap;
struct pcap_dumper;
struct pcap_pkthdr;

namespace fpcc::cli {

struct Packet {
  std::span<const std::uint8_t> captured;
  std::uint32_t wire_length;
  const pcap_pkthdr* header;
};

std::string link_type_name(int link_type);  // "EN10MB (1)"

class CaptureReader {
 public:
  explicit CaptureReader(const std::string& path);  // pcap or pcapng; "-" is stdin
  CaptureReader(const CaptureReader&) = delete;

  // False at the end, and at a cut or damaged packet. The packet lasts until the next call.
  bool next(Packet& packet);
  [[nodiscard]] const std::string& damage() const { return damage_; }  // empty for a whole capture

  [[nodiscard]] int link_type() const;
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }  // 0 if unknown

  // Runs before each read from the system, which may wait.
  void before_reading(std::function<void()> action) { before_reading_ = std::move(action); }

 private:
  friend class CaptureWriter;
  ssize_t fill(char* into, std::size_t room) noexcept;

  std::string name_;
  Descriptor file_;
  std::string unread_;  // the first bytes, which were read to learn the timestamps' precision
  std::uint64_t bytes_read_ = 0;
  std::uint64_t size_ = 0;
  std::function<void()> before_reading_;
  std::exception_ptr thrown_;
  std::string damage_;
  std::vector<char> buffer_;
  std::unique_ptr<pcap, void (*)(pcap*)> handle_;
};

// Writes pcap with the link type and the timestamp precision of `like`.
class CaptureWriter {
 public:
  CaptureWriter(const std::string& path, const CaptureReader& like);  // "-" is stdout
  CaptureWriter(const CaptureWriter&) = delete;
  ~CaptureWriter();

  void write(const Packet& packet);
  void flush();
  void commit();  // only now is a file replaced

 private:
  ssize_t drain(const char* bytes, std::size_t size) noexcept;

  std::optional<Replacement> file_;
  std::exception_ptr thrown_;
  std::vector<char> buffer_;
  pcap_dumper* dumper_ = nullptr;
};

}  // namespace fpcc::cli
